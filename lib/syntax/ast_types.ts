/** The part of the syntax tree that states types. */

import type { Name, Path, Text } from "./ast_names.ts";
import type { Span } from "./source.ts";

/** `A | B` */
export interface UnionType extends Span {
  readonly kind: "unionType";
  readonly options: readonly TypeExpression[];
}

/** `A?` */
export interface OptionalType extends Span {
  readonly kind: "optionalType";
  readonly inner: TypeExpression;
}

/** `List<A>`, or with a length, `A[3]` */
export interface ListType extends Span {
  readonly kind: "listType";
  readonly item: TypeExpression;
  readonly length?: number;
}

/** `{name: A, tag?: B}` */
export interface RecordType extends Span {
  readonly kind: "recordType";
  readonly fields: readonly {
    readonly key: Text;
    readonly isOptional: boolean;
    readonly type: TypeExpression;
  }[];
}

export type TypeExpression = Name | Path | UnionType | OptionalType | ListType | RecordType;

export type BaseType = "Int" | "String" | "Field" | "Bool";

/** What follows `:` or `->`. `base` and `length` are set for the forms `Base` and `Base[n]`. */
export interface TypeAnnotation extends Span {
  readonly visibility?: "Public" | "Witness";
  /** Absent when a visibility stands alone. */
  readonly type?: TypeExpression;
  readonly base?: BaseType;
  readonly length?: number;
}

export interface EnumDeclaration extends Span {
  readonly kind: "enum";
  readonly name: Name;
  readonly cases: readonly { readonly name: Name; readonly fields: readonly Name[] }[];
}

/** `type Name = ...` */
export interface AliasDeclaration extends Span {
  readonly kind: "typeAlias";
  readonly name: Name;
  readonly type: TypeExpression;
}

export type TypeDeclaration = EnumDeclaration | AliasDeclaration;

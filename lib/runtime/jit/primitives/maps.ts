/** Maps, as in `memory/key_tables.ts` and `memory/maps.ts`. A Field as a key is left to those. */

import type { DeclareLocal, I32, I64, Local, Statement } from "../../../support/wasm/code.ts";
import {
  branch,
  loop,
  rarely,
  returns,
  select,
  unreachable,
  when,
  whileLoop,
} from "../../../support/wasm/control.ts";
import { i32, type I32Like, i64, memory } from "../../../support/wasm/numbers.ts";
import { BUCKET_BYTES, KEY_TAGS, TableField } from "../../memory/key_tables.ts";
import { Control, SLOT_BYTES } from "../../memory/layout.ts";
import { ListField } from "../../memory/lists.ts";
import { MapField } from "../../memory/maps.ts";
import { FREE_BYTES } from "../../memory/meter.ts";
import { HASH_FACTORS, StringField } from "../../memory/strings.ts";
import { highOf, Tag, tagSet } from "../../memory/value.ts";
import { handle, high, isOld, nil, slotAt, tagBits } from "../codec.ts";
import { Listing, UNSURE, UNWIND } from "../protocol.ts";
import {
  answer,
  increase,
  isA,
  type Library,
  NO_ANSWER,
  NO_CELL,
  NO_VALUE,
  repeat,
  unless,
  words,
} from "./library.ts";

const tableOf = (map: I32): I32 => i32.load(map, MapField.Keys);
const valuesOf = (map: I32): I32 => i32.load(map, MapField.Values);
const usedIn = (table: I32): I32 => i32.load(table, TableField.Used);
const countIn = (table: I32): I32 => i32.load(table, TableField.Count);
const keyAt = (table: I32, position: I32): I32 => slotAt(i32.add(table, TableField.Keys), position);

/** Runs `action` with the position of each key that has not been removed. */
function forEachKey(table: I32, position: Local<"i32">, action: Statement): Statement {
  const isRemoved = i32.eq(tagBits(i64.load(keyAt(table, position))), Tag.Nil);
  return repeat(position, usedIn(table), unless(isRemoved, action));
}

/** Adds a key in its empty bucket, and puts its position in `position`. */
function addKey(table: I32, bucket: I32, key: I64, position: Local<"i32">): Statement {
  return [
    i64.store(keyAt(table, position.tee(usedIn(table))), key),
    i32.store(bucket, i32.add(position, 1)),
    i32.store(table, i32.add(position, 1), TableField.Used),
    i32.store(table, i32.add(countIn(table), 1), TableField.Count),
  ];
}

export function defineMaps(library: Library): void {
  defineHash(library);
  defineLookUps(library);
  defineChanges(library);
  defineCopying(library);
}

function mix(hash: Local<"i32">, word: I32Like, factor: number): Statement {
  return [
    hash.set(i32.mul(i32.xor(hash, word), factor)),
    hash.set(i32.xor(hash, i32.shrU(hash, 15))),
  ];
}

function defineHash(library: Library): void {
  library.define("hashText", ({ parameters: [cell], local }) => {
    const [hash, at, end] = words(local, 3), length = i32.load(cell, StringField.Length);
    const mixWord = (word: I32): Statement => [
      mix(hash, word, HASH_FACTORS[0]),
      mix(hash, 0, HASH_FACTORS[1]),
    ];
    const isWide = i32.and(i32.load(cell, StringField.Form), 1);
    return [
      when(i32.or(isWide, i32.gtU(length, FREE_BYTES)), answer(0)),
      hash.set(i32.xor(i32.load(Control.HashSeed), length)),
      end.set(i32.sub(i32.add(at.tee(i32.load(cell, StringField.Characters)), length), 4)),
      whileLoop(i32.ltU(at, end), [mixWord(i32.load(at)), increase(at, 4)]),
      mixWord(i32.load(end)),
      i32.store(cell, hash.tee(select(hash, hash, i32.const(1))), StringField.Hash),
      returns(hash),
    ];
  });
}

/** The steps of a look-up. Each primitive has its own copy, since a call would cost as much. */
class Search {
  readonly hash: Local<"i32">;
  /** The key's bucket, or the empty one that it would take. */
  readonly bucket: Local<"i32">;
  readonly #scratch: Local<"i32">[];
  readonly #other: Local<"i64">;

  /** `fails` runs for a key that is left to the interpreter. */
  constructor(
    private readonly library: Library,
    local: DeclareLocal,
    private readonly key: I64,
    private readonly fails: Statement,
  ) {
    [this.hash, this.bucket, ...this.#scratch] = words(local, 6);
    this.#other = local("i64");
  }

  hashKey(): Statement {
    const { hash, key, fails } = this, cell = i32.wrap(key);
    const ofText = rarely(
      i32.eqz(hash.tee(i32.load(cell, StringField.Hash))),
      unless(hash.tee(this.library.call.hashText(cell)), fails),
    );
    return when(isA(key, Tag.String), ofText, [
      rarely(i32.eqz(i32.and(i32.shrU(KEY_TAGS & ~tagSet(Tag.Field), tagBits(key)), 1)), fails),
      hash.set(i32.load(Control.HashSeed)),
      mix(hash, cell, HASH_FACTORS[0]),
      mix(hash, high(key), HASH_FACTORS[1]),
      mix(hash, 0, HASH_FACTORS[0]),
    ]);
  }

  /** Runs `found` with the key's position, which must not come back. Goes on if the key is absent. */
  probe(table: I32, found: (position: I32) => Statement): Statement {
    const { hash, bucket, key } = this, other = this.#other;
    const [capacity, index, entry, isEqual] = this.#scratch, hit = found(i32.sub(entry, 1));
    const compareContents = [
      when(i32.eq(isEqual.tee(this.library.call.equal(other, key)), UNSURE), this.fails),
      when(isEqual, hit),
    ];
    return [
      capacity.set(i32.load(table, TableField.Capacity)),
      index.set(hash),
      loop((next) => [
        index.set(i32.and(index, i32.sub(i32.shl(capacity, 1), 1))),
        bucket.set(i32.add(keyAt(table, capacity), i32.mul(index, BUCKET_BYTES))),
        when(entry.tee(i32.load(bucket)), [
          when(i64.eq(other.tee(i64.load(keyAt(table, i32.sub(entry, 1)))), key), hit),
          when(
            i32.and(isA(key, Tag.String), isA(other, Tag.String)),
            rarely(i32.eq(i32.load(i32.wrap(other), StringField.Hash), hash), compareContents),
          ),
          increase(index),
          branch(next),
        ]),
      ]),
    ];
  }
}

function giveValueOf(map: I32): (position: I32) => Statement {
  return (position) => returns(slotAt(valuesOf(map), position));
}

function defineLookUps(library: Library): void {
  library.define("findHashed", ({ parameters: [map, key, hash], local }) => {
    const search = new Search(library, local, key, NO_ANSWER);
    return [search.hash.set(hash), search.probe(tableOf(map), giveValueOf(map)), answer(0)];
  });

  library.define("findValue", ({ parameters: [map, key], local }) => {
    const search = new Search(library, local, key, NO_ANSWER);
    return [search.hashKey(), search.probe(tableOf(map), giveValueOf(map)), answer(0)];
  });
}

function defineChanges(library: Library): void {
  const { call } = library;

  library.define("placeValue", ({ parameters: [map, key], local }) => {
    const search = new Search(library, local, key, NO_CELL);
    const position = local("i32"), table = tableOf(map);
    const isFull = i32.eq(usedIn(table), i32.load(table, TableField.Capacity));
    return [
      search.hashKey(),
      loop((again) => [
        search.probe(table, giveValueOf(map)),
        rarely(i32.or(isFull, i32.load(table, TableField.IsShape)), [
          unless(call.rebuildTable(map), NO_CELL),
          branch(again),
        ]),
      ]),
      addKey(table, search.bucket, key, position),
      when(isOld(map), call.remember(keyAt(table, position))),
      returns(slotAt(valuesOf(map), position)),
    ];
  });

  library.define("removeEntry", ({ parameters: [map, key], local }) => {
    const fails = returns(i64.const(UNWIND)), search = new Search(library, local, key, fails);
    const table = tableOf(map), value = local("i64");
    const isSparse = i32.gtU(usedIn(table), i32.add(i32.mul(countIn(table), 4), 16));
    const remove = (position: I32): Statement => [
      when(i32.or(isSparse, i32.load(table, TableField.IsShape)), fails),
      value.set(i64.load(slotAt(valuesOf(map), position))),
      i64.store(keyAt(table, position), nil()),
      i64.store(slotAt(valuesOf(map), position), nil()),
      i32.store(table, i32.sub(countIn(table), 1), TableField.Count),
      returns(value),
    ];
    return [search.hashKey(), search.probe(table, remove), returns(nil())];
  });

  // The new slots need no write barrier: the old ones hold the same values, and are remembered.
  library.define("rebuildTable", ({ parameters: [map], local }) => {
    const [capacity, table, values, from, to] = words(local, 5), old = tableOf(map);
    const key = i64.load(keyAt(old, from)), search = new Search(library, local, key, answer(0));
    const bytes = i32.add(i32.mul(capacity, SLOT_BYTES + 2 * BUCKET_BYTES), TableField.Keys);
    return [
      capacity.set(i32.const(4)),
      whileLoop(
        i32.leU(capacity, i32.add(countIn(old), i32.shrU(countIn(old), 1))),
        capacity.set(i32.shl(capacity, 1)),
      ),
      unless(table.tee(call.allocateBlockFor(map, bytes)), answer(0)),
      unless(values.tee(call.allocateBlockFor(map, i32.mul(capacity, SLOT_BYTES))), answer(0)),
      memory.fill(table, 0, bytes),
      i32.store(table, capacity, TableField.Capacity),
      forEachKey(old, from, [
        search.hashKey(),
        search.probe(table, () => unreachable),
        addKey(table, search.bucket, key, to),
        i64.store(slotAt(values, to), i64.load(slotAt(valuesOf(map), from))),
      ]),
      setFields(map, table, values, capacity),
      answer(1),
    ];
  });

  library.define("extendRecord", ({ parameters: [map, shape], local }) => {
    const [position, capacity, values] = words(local, 3);
    return [
      position.set(i32.sub(usedIn(shape), 1)),
      when(i32.geU(position, i32.load(map, MapField.Capacity)), [
        when(isOld(map), NO_CELL),
        capacity.set(select(i32.ltU(position, 2), i32.const(4), i32.shl(position, 1))),
        unless(values.tee(call.allocateBlock(i32.mul(capacity, SLOT_BYTES))), NO_CELL),
        call.copySlots(values, valuesOf(map), position),
        setFields(map, shape, values, capacity),
      ]),
      i32.store(map, shape, MapField.Keys),
      returns(slotAt(valuesOf(map), position)),
    ];
  });
}

function setFields(map: I32, table: I32, values: I32, capacity: I32): Statement {
  return [
    i32.store(map, table, MapField.Keys),
    i32.store(map, values, MapField.Values),
    i32.store(map, capacity, MapField.Capacity),
  ];
}

function defineCopying(library: Library): void {
  const { call } = library;

  library.define("copyRecord", ({ parameters: [map, record], local }) => {
    const values = local("i32"), shape = tableOf(record), count = countIn(shape);
    return [
      when(i32.or(isOld(map), countIn(tableOf(map))), answer(0)),
      unless(i32.load(shape, TableField.IsShape), answer(0)),
      unless(call.spend(count), answer(0)),
      unless(count, answer(1)),
      unless(values.tee(call.allocateBlock(i32.mul(count, SLOT_BYTES))), answer(0)),
      call.copySlots(values, valuesOf(record), count),
      setFields(map, shape, values, count),
      answer(1),
    ];
  });

  library.define("listEntries", ({ parameters: [map, listing], local }) => {
    const [list, to, position] = words(local, 3), table = tableOf(map), item = local("i64");
    const key = i64.load(keyAt(table, position)), value = i64.load(slotAt(valuesOf(map), position));
    return [
      unless(list.tee(call.newList(countIn(table))), NO_VALUE),
      to.set(i32.load(list, ListField.Items)),
      forEachKey(table, position, [
        when(
          i32.eq(listing, Listing.Pairs),
          when(i64.eqz(item.tee(call.newPair(key, value))), NO_VALUE),
          item.set(select(i32.eq(listing, Listing.Keys), key, value)),
        ),
        i64.store(to, item),
        increase(to, SLOT_BYTES),
      ]),
      returns(handle(highOf(Tag.List), list)),
    ];
  });
}

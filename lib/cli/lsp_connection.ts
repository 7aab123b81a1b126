/** The server's transport, named in full so that an importer needs no configuration. */

export { createConnection } from "npm:vscode-languageserver@11.0.2/node";

import { type Client, type Connection, PAGE_INFO } from "../remote/client.ts";

/** These fields of all that the server has in and below the namespaces, or everywhere if there are none. */
export function listItems<Item>(client: Client, namespaces: readonly string[], fields: string): Promise<Item[]> {
  const query = `query($namespaces: [String!], $after: String) {
    deployedItems(namespaces: $namespaces, first: 500, after: $after) { nodes { ${fields} } ${PAGE_INFO} }
  }`;
  return client.all(query, { namespaces }, (result: { deployedItems: Connection<Item> }) => result.deployedItems);
}

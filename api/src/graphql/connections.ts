import { type CountedPage, MAX_PAGE_SIZE, type Page } from "@millrace/services";
import { builder, type SchemaTypes } from "./builder.ts";

type Types = PothosSchemaTypes.ExtendDefaultTypes<SchemaTypes>;
export type Ref<Shape> = PothosSchemaTypes.ObjectRef<Types, Shape>;

const PageInfo = builder.objectRef<Page<unknown>>("PageInfo").implement({
  description: "Where a page ends.",
  fields: (t) => ({
    hasNextPage: t.exposeBoolean("hasNextPage", { description: "Go on while it is true, even after a short page." }),
    endCursor: t.exposeString("endCursor", { nullable: true, description: "Pass it as `after` to go on from here." }),
  }),
});

export const pageArgs = builder.args((t) => ({
  first: t.int({ description: `100 by default, and at most ${MAX_PAGE_SIZE}.` }),
  after: t.string({ description: "The `endCursor` of the page before." }),
}));

export function connection<Item, Shape extends Page<Item> = Page<Item>>(name: string, node: Ref<Item>): Ref<Shape> {
  return builder.objectRef<Shape>(name).implement({
    description: `One page of a list of ${node.name}.`,
    fields: (t) => ({
      nodes: t.field({ type: [node], resolve: ({ nodes }) => nodes as never }),
      pageInfo: t.field({ type: PageInfo, resolve: (page) => page }),
    }),
  });
}

export function countedConnection<Item>(name: string, node: Ref<Item>): Ref<CountedPage<Item>> {
  const ref = connection<Item, CountedPage<Item>>(name, node);
  builder.objectField(ref, "totalCount", (t) =>
    t.int({ description: "How many there are on all pages together.", resolve: (page) => page.totalCount() }),
  );
  return ref;
}

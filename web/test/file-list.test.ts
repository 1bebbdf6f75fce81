import { expect, test } from "vitest";
import { withAddress } from "../src/inputs/file-list";

test.each([
  ["", []],
  ['["nsfile:///a"]', ["nsfile:///a"]],
  ["- nsfile:///a\n- nsfile:///b", ["nsfile:///a", "nsfile:///b"]],
  ["nsfile:///a", ["nsfile:///a"]],
  ['["nsfile:///a', ['["nsfile:///a']],
])("an upload is added to %j, and nothing typed is lost", async (text, kept) => {
  expect(JSON.parse(await withAddress(text, "kestra:///new"))).toEqual([...kept, "kestra:///new"]);
});

import { expect, test } from "vitest";
import { passwordsIn } from "../../src/import/passwords.ts";

test.each([
  ["curl -u me:hunter-2 https://example.com", ["hunter-2"]],
  ["curl -fsSu 'me:two words' example.com", ["two words"]],
  ['curl -H "Authorization: Bearer abc" \\\n  --proxy-user "me:hunter-2"', ["abc", "hunter-2"]],
  ["curl -u me:$PASSWORD example.com", []],
  ['curl --user "${NAME:-me}:$PASSWORD" example.com', []],
  ["curl -u me https://example.com:8443", []],
  ["curl example.com && docker run -u 1000:1000 alpine", []],
])("the passwords in %j", (text, passwords) => {
  expect(passwordsIn(text).map((span) => text.slice(...span))).toEqual(passwords);
});

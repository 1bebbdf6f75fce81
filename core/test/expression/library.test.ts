import { expect, test } from "vitest";
import { TemplateSyntaxError } from "../../src/expression/index.ts";
import { print, render } from "./render.ts";

test.each([
  ["' née o’brien-smith' | title", " Née O’brien-smith"],
  ["' two words' | capitalize", " Two words"],
  ["'  Crème_Brûlée (v2) ' | slugify", "creme-brulee-v2"],
  ["'warehouse' | abbreviate(7)", "ware..."],
  ["'a\nb' | nindent(1, prefix='> ')", "\n> a\n> b"],
  ["'s3://logs/2031/a.gz' | substringAfter('//') | substringBeforeLast('/')", "logs/2031"],
  ["['key' | substringBefore('='), 'key' | substringAfterLast('=')]", '["key",""]'],
  ["'a-b' | replace({'-': '$&', 'b': 2})", "a$&2"],
  ["{'k': ['on', null]} | replace({'on': 'off'})", '{"k":["off",null]}'],
  ["':x::y::' | split(':')", '["","x","","y"]'],
  ["'x:y:' | split(':', -1)", '["x","y",""]'],
  [String.raw`'1.2.3' | split('\.', limit=2)`, '["1","2.3"]'],
  [String.raw`'x${"\n"}y' | split('\n')`, '["x","y"]'],
  ["'€5 ☃' | base64encode", "4oKsNSDimIM="],
  ["'4oKsNSDimIM=' | base64decode", "€5 ☃"],
  ["'a b&c=~é*' | urlencode", "a+b%26c%3D%7E%C3%A9*"],
  ["'%C3%A9+%2B' | urldecode", "é +"],
  [`"don't" | escapeChar('shell')`, String.raw`don'\''t`],
  ["'a\r\nb\rc\n\n<d>' | nl2br", "a<br />b<br />c<br /><br /><d>"],
  ["'%s has %,d rows (%5.1f%%)' | format('a', 1234567, 2.25)", "a has 1,234,567 rows (  2.3%)"],
  ["'%2$-4s|%1$05d|%<x|%3$S|%4$b' | format(-42, 'ab', [1, 'c'], null)", "ab  |-0042|ffffffffffffffd6|[1, C]|false"],
  ["'%.2e %(.0f %#o %c' | format(9.995, -0.5, 8, 233)", "1.00e+01 (1) 010 é"],
  ["null | trim | split(',') | first", ""],
])("text: %j gives %j", (expression, expected) => {
  expect(print(expression)).toBe(expected);
});

test.each([
  ["[2.5, 11, -1] | sort", "[-1,2.5,11]"],
  ["['b', 'C', 'a'] | rsort", '["b","a","C"]'],
  ["(1..5) | slice(1) | reverse | chunk(3)", "[[5,4,3],[2]]"],
  ["[[1], 2, [], [[3]]] | flatten", "[1,2,[3]]"],
  ["[1, '1', 1, [2], [2]] | distinct", '[1,"1",[2]]'],
  ["['a', null, 1.0] | join('/')", "a/null/1.0"],
  ["{'a': 1, 'b': 2} | merge({'a': 3, 'c': 4})", '{"a":3,"b":2,"c":4}'],
  ["[{'b': 1, 'a': 2} | keys, {'b': 1, 'a': 2} | values]", '[["b","a"],[1,2]]'],
  ["range(9, 1, increment=-3)", "[9,6,3]"],
  ["[' ' | default('d'), [] | default('d'), 0 | default('d')]", '["d","d",0]'],
  ["[{} is empty, {} is iterable, [] is map, '[1]' is json, '[1' is json]", "[true,false,false,true,false]"],
  ["'Report.CSV'.toLowerCase().endsWith('.csv')", "true"],
  ["[[7, 8].size(), [7, 8].indexOf(8), 'abc'.length, {'k': 1}.get('x')]", "[2,1,3,null]"],
])("collections: %s gives %s", (expression, expected) => {
  expect(print(expression)).toBe(expected);
});

test.each([
  ["['08' | number, '-0x10' | number, '1e3' | number, '4' | number('FLOAT')]", "[8,-16,1000.0,4.0]"],
  ["[min(3, 2.5, 4), max(3, null, 2.5)]", "[2.5,3]"],
  ["9876543.2109 | numberFormat", "9,876,543.211"],
  ["9223372036854775807 | numberFormat('#,###')", "9,223,372,036,854,775,807"],
  ["2.718 | numberformat('0.0') | raw", "2.7"],
  ["0.125 | numberFormat('0.00')", "0.12"],
  ["0.375 | numberFormat('0.00')", "0.38"],
  ["0.35 | numberFormat('0.0')", "0.3"],
  ["0.5 | numberFormat('#.00')", ".50"],
  ["7 | numberFormat('000')", "007"],
  ["0.256 | numberFormat('#.#%')", "25.6%"],
  ["-12 | numberFormat('#;(#)')", "(12)"],
  ["99960 | numberFormat('0.00E0')", "1.00E5"],
  [`3 | numberFormat("'#'0")`, "#3"],
])("numbers: %s gives %s", (expression, expected) => {
  expect(print(expression)).toBe(expected);
});

test("JSON keeps 64 bits and floats, and drops null entries unless asked", () => {
  const text = '{"id":9007199254740993,"ratio":1.0,"gone":null}';
  expect(print("fromJson(text) | toJson", { text })).toBe('{"id":9007199254740993,"ratio":1.0}');
  expect(print("fromJson(text) | toJson(includeNulls=true)", { text })).toBe(text);
});

test.each([
  ["'4.5' | number('INT')", `can't read "4.5" as an integer`],
  ["'many' | number", `can't read "many" as a number`],
  ["2.5 is even", 'the "even" test needs an integer, not a float'],
  ["[1, 'a'] | sort", "can't compare"],
  ["[1] | chunk(0)", "needs a size of at least 1"],
  ["[1] | chunk('2')", 'the "chunk" filter needs an integer for "size", not text'],
  ["'100%' | urldecode", "needs two hexadecimal digits"],
  ["'!' | base64decode", "not Base64"],
  ["1 | numberFormat('0.0.0')", `can't read the format "0.0.0"`],
  ["fromJson('[1,')", "expected a value at character 4"],
  ["fail('no region given') ?? 'ignored'", "no region given"],
])("%s fails", (expression, message) => {
  expect(() => print(expression)).toThrow(message);
});

test("text in a variable is rendered only on request, once or until it is stable", () => {
  const variables = { url: "https://{{ host }}", host: "{{ region }}.example.com", region: "eu" };
  expect(print("url", variables)).toBe("https://{{ host }}");
  expect(print("renderOnce(url)", variables)).toBe("https://{{ region }}.example.com");
  expect(print("render({'{{ region }}': [url, 1]})", variables)).toBe('{"eu":["https://eu.example.com",1]}');
});

test("raw text survives every pass of render", () => {
  expect(print("render(a)", { a: "{{ b }}", b: "{% raw %}{{ helm }}{% endraw %}" })).toBe("{{ helm }}");
});

test("render sees its caller's variables and can't change them", () => {
  const inner = "{{ n }}{% set n = 0 %}";
  expect(render("{% for n in 1..2 %}{{ render(inner) }}{{ n }}{% endfor %}", { inner })).toBe("1122");
});

test("bad syntax in rendered text is not blamed on the outer template", () => {
  const attempt = (): string => print("render(text)", { text: "ok {{ a" });
  expect(attempt).toThrow("render() was given an invalid template: at character 4");
  expect(attempt).not.toThrow(TemplateSyntaxError);
});

test("currentEachOutput follows the values of the enclosing loops", () => {
  const variables = {
    copy: { eu: { mon: { small: { rows: 3 } } } },
    parents: [{ taskrun: { value: "mon" } }, { task: { id: "group" } }, { taskrun: { value: "eu" } }],
    taskrun: { value: "small" },
  };
  expect(print("currentEachOutput(copy).rows", variables)).toBe("3");
});

test.each([
  ["'%s %s' | format(1)", 'has no argument for "%s"'],
  ["'%d' | format(1.5)", "needs an integer"],
  ["'100%' | format", `can't read "%"`],
  ["'%tY' | format(1)", `can't read "%t"`],
  ["'%999999999s' | format(1)", "too large a value"],
])("%s is refused", (expression, reason) => {
  expect(() => print(expression)).toThrow(reason);
});

import { childTypes, type SqlType, widthOf } from "./sql-type.ts";
import type { Value } from "./value.ts";
import { bitsOf, type Vector } from "./vector.ts";

type Lists = readonly (readonly Value[] | null)[];

/** The values are those that `valueOf` gave for this type. */
export function vectorOf(values: readonly Value[], type: SqlType): Vector {
  const validity = values.includes(null) ? bitsOf(values, (value) => value !== null) : undefined;
  return { length: values.length, validity, ...contentOf(values, type) };
}

function contentOf(values: readonly Value[], type: SqlType): Omit<Vector, "length"> {
  const width = widthOf(type);
  if (width !== undefined) return { values: numbersOf(values as readonly (number | bigint | null)[], type, width) };
  switch (type.kind) {
    case "boolean":
      return { values: bitsOf(values, Boolean) };
    case "struct":
      return {
        children: childTypes(type).map((child, at) =>
          vectorOf(
            (values as Lists).map((value) => value?.[at] ?? null),
            child,
          ),
        ),
      };
    case "array":
    case "map": {
      const lists = (values as Lists).map((list) => list ?? []);
      return { offsets: offsetsOf(lists), children: childTypes(type).map((child) => vectorOf(lists.flat(), child)) };
    }
    default: {
      const parts = (values as readonly (string | Uint8Array | null)[]).map((value) =>
        value instanceof Uint8Array ? value : Buffer.from(value ?? ""),
      );
      return { offsets: offsetsOf(parts), values: Buffer.concat(parts) };
    }
  }
}

function offsetsOf(parts: readonly { readonly length: number }[]): Int32Array {
  const offsets = new Int32Array(parts.length + 1);
  let end = 0;
  parts.forEach((part, at) => (offsets[at + 1] = end += part.length));
  return offsets;
}

function numbersOf(values: readonly (number | bigint | null)[], type: SqlType, width: number): Buffer {
  const bytes = Buffer.alloc(values.length * width);
  values.forEach((value, index) => {
    const at = index * width;
    if (value === null) return;
    if (type.kind === "float") bytes.writeFloatLE(Number(value), at);
    else if (type.kind === "double") bytes.writeDoubleLE(Number(value), at);
    else if (width < 8) bytes.writeIntLE(Number(value), at, width);
    else bytes.writeBigInt64LE(BigInt.asIntN(64, BigInt(value)), at);
    if (width === 16) bytes.writeBigInt64LE(BigInt(value) >> 64n, at + 8);
  });
  return bytes;
}

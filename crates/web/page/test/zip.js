// Writes and reads just enough of ZIP for the tests: any names, and no compression on writing.

import { crc32, inflateRawSync } from "node:zlib";

/** Little-endian numbers, each as its width in bytes and its value. */
function numbers(...fields) {
  return Buffer.concat(
    fields.map(([width, value]) => {
      const bytes = Buffer.alloc(width);
      bytes.writeUIntLE(value, 0, width);
      return bytes;
    }),
  );
}

export function zip(members) {
  const [bodies, directory] = [[], []];
  let offset = 0;
  for (const [path, text] of Object.entries(members)) {
    const [name, data] = [Buffer.from(path), Buffer.from(text)];
    const sizes = [crc32(data), data.length, data.length].map((value) => [4, value]);
    const shared = numbers([2, 20], [6, 0], [2, 0x21], ...sizes, [2, name.length], [2, 0]);
    const body = Buffer.concat([Buffer.from("PK\x03\x04"), shared, name, data]);
    const rest = numbers([6, 0], [4, 0], [4, offset]);
    directory.push(Buffer.concat([Buffer.from("PK\x01\x02\x14\0"), shared, rest, name]));
    bodies.push(body);
    offset += body.length;
  }
  const [list, count] = [Buffer.concat(directory), directory.length];
  const end = numbers([4, 0], [2, count], [2, count], [4, list.length], [4, offset], [2, 0]);
  return Buffer.concat([...bodies, list, Buffer.from("PK\x05\x06"), end]);
}

/** Each member's content and year, by its name. */
export function unzip(archive) {
  const members = {};
  let at = archive.readUInt32LE(archive.length - 6);
  while (archive.readUInt32LE(at) === 0x02014b50) {
    const [name, extra, comment] = [28, 30, 32].map((field) => archive.readUInt16LE(at + field));
    const header = archive.readUInt32LE(at + 42);
    const start =
      header + 30 + archive.readUInt16LE(header + 26) + archive.readUInt16LE(header + 28);
    const data = archive.subarray(start, start + archive.readUInt32LE(at + 20));
    members[archive.toString("utf8", at + 46, at + 46 + name)] = {
      content: archive.readUInt16LE(at + 10) === 0 ? data : inflateRawSync(data),
      year: 1980 + (archive.readUInt16LE(at + 14) >> 9),
    };
    at += 46 + name + extra + comment;
  }
  return members;
}

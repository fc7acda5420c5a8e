// One file of each format, with a few faults to mend.

import crosspack from "../examples/crosspack.txt";
import espanso from "../examples/espanso.txt";
import foton from "../examples/foton.txt";
import kintsu from "../examples/kintsu.txt";
import typy from "../examples/typy.txt";

export const EXAMPLES: [title: string, text: string][] = [
  ["Espanso", espanso],
  ["typy", typy],
  ["Kintsu", kintsu],
  ["Crosspack", crosspack],
  ["foton", foton],
];

// What `scripts/build.js` makes of files that are no code.

/** Its address, from that of the script. */
declare module "*.bin" {
  const address: string;
  export default address;
}

declare module "*.txt" {
  const text: string;
  export default text;
}

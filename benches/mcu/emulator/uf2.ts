// What a boot ROM does with a file that is dragged onto it: RP2040 datasheet, section 2.8.4.2.

const [BLOCK, PAYLOAD, HEADER] = [512, 256, 32];
const [MAGIC_0, MAGIC_1, MAGIC_END, HAS_FAMILY] = [0x0a32_4655, 0x9e5d_5157, 0x0ab1_6f30, 0x2000];
const FLASH = 0x1000_0000;

/** A ROM passes over a block that is not for it, and then never starts. Here that is an error. */
export function writeUf2(file: Buffer, family: number, flash: Uint8Array): void {
  const count = file.length / BLOCK;
  for (let index = 0; index < count; index++) {
    const block = file.subarray(index * BLOCK, (index + 1) * BLOCK);
    const address = block.readUInt32LE(12);
    const page = address - (address % PAYLOAD);
    const header = [MAGIC_0, MAGIC_1, HAS_FAMILY, page, PAYLOAD, index, count, family];
    const isRight = header.every((word, at) => block.readUInt32LE(4 * at) === word);
    if (!isRight || block.readUInt32LE(BLOCK - 4) !== MAGIC_END) {
      throw new Error(`block ${String(index)} of the UF2 is not for this chip`);
    }
    flash.set(block.subarray(HEADER, HEADER + PAYLOAD), address - FLASH);
  }
}

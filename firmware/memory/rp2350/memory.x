/* A Raspberry Pi Pico 2. The boot ROM looks for a block that describes the image, near its start.
   The rest is laid out as on the Pico. */
MEMORY {
    FLASH : ORIGIN = 0x10000000, LENGTH = 1024K
    STACK : ORIGIN = 0x20000000, LENGTH = 48K
    RAM   : ORIGIN = 0x20000000 + 48K, LENGTH = 512K - 48K
}

_stack_start = ORIGIN(STACK) + LENGTH(STACK);
_stack_end = ORIGIN(STACK);

SECTIONS {
    .start_block : ALIGN(4) { KEEP(*(.start_block)); } > FLASH
} INSERT AFTER .vector_table;

_stext = ALIGN(ADDR(.start_block) + SIZEOF(.start_block), 8);

/* A Raspberry Pi Pico. The boot ROM runs the first 256 bytes of flash, which set up the rest.
   The program ends before the store of src/chip.rs. The stack comes first in RAM, so that an
   overflow is a fault, and spoils no line. */
MEMORY {
    BOOT2 : ORIGIN = 0x10000000, LENGTH = 0x100
    FLASH : ORIGIN = 0x10000100, LENGTH = 1024K - 0x100
    STACK : ORIGIN = 0x20000000, LENGTH = 48K
    RAM   : ORIGIN = 0x20000000 + 48K, LENGTH = 256K - 48K
}

_stack_start = ORIGIN(STACK) + LENGTH(STACK);
_stack_end = ORIGIN(STACK);

EXTERN(BOOT2_FIRMWARE)

SECTIONS {
    .boot2 ORIGIN(BOOT2) : { KEEP(*(.boot2)); } > BOOT2
} INSERT BEFORE .text;

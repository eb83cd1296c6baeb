//! Version 1 of the GPIO character device, as `linux/gpio.h` declares it.

use std::ffi::{c_int, c_void};

use super::kernel::{Device, Kernel};
use super::machine::{Answer, Machine};
use crate::board::HEADER;

const LINES: u32 = 28;

const GET_CHIPINFO: u32 = 0x8044_b401;
const GET_LINEINFO: u32 = 0xc048_b402;
const GET_LINEHANDLE: u32 = 0xc16c_b403;
const GET_LINE_VALUES: u32 = 0xc040_b408;
const SET_LINE_VALUES: u32 = 0xc040_b409;

const LINE_IN_USE: u32 = 1 << 0;
const REQUEST_INPUT: u32 = 1 << 0;
const REQUEST_OUTPUT: u32 = 1 << 1;

type Name = [u8; 32];

#[repr(C)]
struct ChipInfo {
    name: Name,
    label: Name,
    lines: u32,
}

#[repr(C)]
struct LineInfo {
    line: u32,
    flags: u32,
    name: Name,
    consumer: Name,
}

#[repr(C)]
struct HandleRequest {
    lines: [u32; 64],
    flags: u32,
    levels: [u8; 64],
    consumer: Name,
    count: u32,
    fd: c_int,
}

fn name(text: &str) -> Name {
    let mut name = [0; 32];
    name[..31].iter_mut().zip(text.bytes()).for_each(|(to, from)| *to = from);
    name
}

/// # Safety
///
/// `argument` points to what `request` takes.
pub(super) unsafe fn chip(
    kernel: &mut Kernel,
    path: &str,
    request: u32,
    argument: *mut c_void,
) -> Answer {
    let board = &kernel.machine.board;
    // Only the header has lines.
    let lines = if path == HEADER { LINES } else { 0 };
    match request {
        GET_CHIPINFO => {
            let (name, label) = (name(&path["/dev/".len()..]), name(&board.chips[path]));
            // SAFETY: the request names this type.
            unsafe { argument.cast::<ChipInfo>().write(ChipInfo { name, label, lines }) };
            Ok(0)
        }
        _ if !board.gpio_v1 => Err(libc::EINVAL),
        GET_LINEINFO => {
            // SAFETY: the request names this type.
            let info = unsafe { &mut *argument.cast::<LineInfo>() };
            let holder = board.holders.get(&info.line);
            info.flags = if holder.is_some() { LINE_IN_USE } else { 0 };
            info.consumer = name(holder.map_or("", String::as_str));
            if info.line < lines { Ok(0) } else { Err(libc::EINVAL) }
        }
        // SAFETY: the request names this type.
        GET_LINEHANDLE => take(kernel, lines, unsafe { &mut *argument.cast() }),
        _ => Err(libc::ENOTTY),
    }
}

/// Grants one plain input or output, which is all that is simulated.
fn take(kernel: &mut Kernel, lines: u32, request: &mut HandleRequest) -> Answer {
    let (line, output) = (request.lines[0], request.flags == REQUEST_OUTPUT);
    if request.count != 1 || line >= lines || !(output || request.flags == REQUEST_INPUT) {
        return Err(libc::EINVAL);
    }
    let holders = &mut kernel.machine.board.holders;
    if holders.contains_key(&line) {
        return Err(libc::EBUSY);
    }
    holders.insert(line, String::from_utf8_lossy(&request.consumer).into());
    if output {
        kernel.machine.write(line, request.levels[0] != 0);
    }
    request.fd = kernel.install(Device::Line { line, output });
    Ok(0)
}

/// # Safety
///
/// `argument` points to what `request` takes.
pub(super) unsafe fn line(
    machine: &mut Machine,
    line: u32,
    output: bool,
    request: u32,
    argument: *mut c_void,
) -> Answer {
    let level = argument.cast::<u8>();
    match request {
        // SAFETY: the argument is an array of levels.
        GET_LINE_VALUES => unsafe { level.write(machine.read(line).into()) },
        // SAFETY: the argument is an array of levels.
        SET_LINE_VALUES if output => machine.write(line, unsafe { level.read() } != 0),
        SET_LINE_VALUES => return Err(libc::EPERM),
        _ => return Err(libc::ENOTTY),
    }
    Ok(0)
}

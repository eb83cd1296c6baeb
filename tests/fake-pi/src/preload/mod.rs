//! The C library's functions that are replaced in the binary under test.
//!
//! A test links these too. Where [`FOLDER`] is not set, they go straight to the kernel.
//!
//! `open64` and `ioctl` are variadic in C. Linux passes their last argument as it does a fixed one.

#![allow(unsafe_code)]

mod converter;
mod gpio;
mod kernel;
mod machine;
mod spidev;

use std::collections::BTreeMap;
use std::ffi::{CStr, CString, c_char, c_int, c_uint, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::sync::{LazyLock, Mutex, MutexGuard};
use std::time::Duration;
use std::{env, fs};

use kernel::{Device, FIRST_FD, Kernel};
use libc::{DIR, clockid_t, syscall, timespec};
use machine::{Answer, Machine};

use crate::run::{BOARD, FOLDER, REPORT};

static HOME: LazyLock<Option<PathBuf>> = LazyLock::new(|| env::var_os(FOLDER).map(PathBuf::from));

static KERNEL: LazyLock<Mutex<Kernel>> = LazyLock::new(|| {
    let board = fs::read(in_home(BOARD)).expect("the test wrote the board");
    let machine = Machine::new(serde_json::from_slice(&board).expect("the board is whole"));
    // SAFETY: this library is never unloaded, so the function outlives the process.
    unsafe { libc::atexit(write_report) };
    Mutex::new(Kernel { machine, devices: BTreeMap::new() })
});

fn in_home(name: &str) -> PathBuf {
    HOME.as_ref().expect("checked by each entry point").join(name)
}

fn kernel() -> MutexGuard<'static, Kernel> {
    KERNEL.lock().expect("a panic in here aborts")
}

extern "C" fn write_report() {
    let report = serde_json::to_vec(&kernel().machine.report()).expect("a report is plain data");
    fs::write(in_home(REPORT), report).expect("the folder is writable");
}

fn to_c(answer: Answer) -> c_int {
    answer.unwrap_or_else(|errno| {
        // SAFETY: each thread has its own `errno`, which lives as long as the thread.
        unsafe { *libc::__errno_location() = errno };
        -1
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn open64(path: *const c_char, flags: c_int, mode: c_uint) -> c_int {
    // SAFETY: the caller passes a C string.
    let name = unsafe { CStr::from_ptr(path) }.to_string_lossy();
    if HOME.is_some() && (name.starts_with("/dev/gpiochip") || name.starts_with("/dev/spidev")) {
        return to_c(kernel().open(&name));
    }
    // SAFETY: the caller's arguments are passed on.
    unsafe { syscall(libc::SYS_openat, libc::AT_FDCWD, path, flags, mode) as c_int }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn opendir(path: *const c_char) -> *mut DIR {
    // SAFETY: the caller passes a C string.
    let path = unsafe { CStr::from_ptr(path) };
    let home = HOME.as_ref().filter(|_| path == c"/dev");
    let home = home.and_then(|home| CString::new(home.as_os_str().as_bytes()).ok());
    let flags = libc::O_RDONLY | libc::O_DIRECTORY | libc::O_CLOEXEC;
    // SAFETY: the path is a C string, and the new descriptor is handed over.
    unsafe {
        match open64(home.as_deref().unwrap_or(path).as_ptr(), flags, 0) {
            -1 => std::ptr::null_mut(),
            fd => libc::fdopendir(fd),
        }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn close(fd: c_int) -> c_int {
    if fd >= FIRST_FD && HOME.is_some() {
        let mut kernel = kernel();
        if let Some(Device::Line { line, .. }) = kernel.devices.remove(&fd) {
            kernel.machine.board.holders.remove(&line);
        }
    }
    // SAFETY: the caller's argument is passed on.
    unsafe { syscall(libc::SYS_close, fd) as c_int }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ioctl(fd: c_int, request: libc::Ioctl, argument: *mut c_void) -> c_int {
    if fd >= FIRST_FD && HOME.is_some() {
        let kernel = &mut *kernel();
        let request = request as u32;
        // SAFETY: the argument has the type that the request names.
        unsafe {
            match kernel.devices.get_mut(&fd) {
                Some(Device::Chip { path }) => {
                    let path = path.clone();
                    return to_c(gpio::chip(kernel, &path, request, argument));
                }
                Some(&mut Device::Line { line, output }) => {
                    return to_c(gpio::line(&mut kernel.machine, line, output, request, argument));
                }
                Some(Device::Spi(spi)) => {
                    return to_c(spi.ioctl(&mut kernel.machine, request, argument));
                }
                None => {}
            }
        }
    }
    // SAFETY: the caller's arguments are passed on.
    unsafe { syscall(libc::SYS_ioctl, fd, request, argument) as c_int }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn clock_gettime(clock: clockid_t, time: &mut timespec) -> c_int {
    if HOME.is_some() && clock == libc::CLOCK_MONOTONIC {
        let now = kernel().machine.read_clock();
        time.tv_sec = now.as_secs() as libc::time_t;
        time.tv_nsec = now.subsec_nanos() as libc::c_long;
        return 0;
    }
    // SAFETY: the caller's arguments are passed on.
    unsafe { syscall(libc::SYS_clock_gettime, clock, time) as c_int }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn clock_nanosleep(
    clock: clockid_t,
    flags: c_int,
    time: *const timespec,
    left: *mut timespec,
) -> c_int {
    if HOME.is_none() {
        // SAFETY: the caller's arguments are passed on. This function returns its `errno`.
        return match unsafe { syscall(libc::SYS_clock_nanosleep, clock, flags, time, left) } {
            0 => 0,
            _ => std::io::Error::last_os_error().raw_os_error().unwrap_or(libc::EINVAL),
        };
    }
    // SAFETY: the caller passes a time.
    let time = unsafe { Duration::new((*time).tv_sec as u64, (*time).tv_nsec as u32) };
    let machine = &mut kernel().machine;
    let from = if flags == libc::TIMER_ABSTIME { machine.read_clock() } else { Duration::ZERO };
    machine.sleep(time.saturating_sub(from));
    0
}

#[unsafe(no_mangle)]
unsafe extern "C" fn nanosleep(time: *const timespec, left: *mut timespec) -> c_int {
    // SAFETY: the caller's arguments are passed on.
    match unsafe { clock_nanosleep(libc::CLOCK_MONOTONIC, 0, time, left) } {
        0 => 0,
        errno => to_c(Err(errno)),
    }
}

use std::fs::{self, File};
use std::io::BufReader;

use crate::{Desk, assert_near, assert_says};

pub(crate) fn picture(desk: &Desk, name: &str) -> (png::OutputInfo, Vec<u8>) {
    let file = BufReader::new(File::open(desk.path(name)).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    (reader.next_frame(&mut bytes).unwrap(), bytes)
}

#[test]
fn a_plot_has_its_peak_in_place_and_text_around_it() {
    let desk = Desk::new();
    desk.write_line("scene", 1280, |pixel| f64::from(u8::from(pixel == 960)));
    desk.run(0, "capture --sensor tsl1410r --scene scene --output a.PNG");
    let (info, bytes) = picture(&desk, "a.PNG");
    assert_eq!((info.width, info.height), (1000, 400));
    let rgb = |x: usize, y: usize| &bytes[3 * (y * 1000 + x)..][..3];
    let peak = (0..1000).find(|&x| i32::from(rgb(x, 150)[2]) - i32::from(rgb(x, 150)[0]) > 50);
    assert_near(peak.unwrap() as f64, 80.0 + 0.75 * 892.0, 4.0);
    for rows in [10..28, 350..364, 372..390] {
        assert!(rows.flat_map(|y| (0..1000).map(move |x| (x, y))).any(|(x, y)| rgb(x, y)[0] < 128));
    }
}

#[test]
fn an_image_holds_every_pixel_of_every_line() {
    let desk = Desk::new();
    desk.run(0, "capture --sensor tsl1401cl --scene moving --lines 40 -o a.png -o a.csv");
    let (info, bytes) = picture(&desk, "a.png");
    assert_eq!((info.width, info.height), (128, 40));
    let codes: Vec<_> = desk.rows("a.csv").into_iter().flat_map(|row| row.pixels).collect();
    let white = codes.iter().copied().fold(0.0, f64::max);
    for (grey, code) in bytes.chunks(2).zip(codes) {
        assert_near(f64::from(u16::from_be_bytes([grey[0], grey[1]])) / 65535.0 * white, code, 0.1);
    }
}

#[test]
fn a_refused_run_changes_no_file_and_leaves_none() {
    let desk = Desk::new();
    desk.write_line("dark.csv", 1280, |_| 100.0);
    desk.write_line("short", 1279, |_| 1.0);
    desk.write("old.csv", "precious");
    desk.write("old.vcd", "precious");
    let dark = desk.read("dark.csv");
    for (args, cause) in [
        ("--clock 9MHz", "8 MHz"),
        ("--lines 0", "--lines"),
        ("--scene short", "1279 values (rows 1 to 1279), but the sensor has 1280"),
        ("--scene neon", "neither a file nor one of spectrum"),
        ("--dark missing", "cannot use missing"),
        ("--dark .", "cannot use ."),
        ("--output a.jpg", ".csv or .png"),
        ("--output nowhere/a.csv", "cannot write"),
        ("--output ./old.csv", "named twice"),
        ("--dark dark.csv --output dark.csv", "named twice"),
        ("--column x", "--scene"),
        ("--board b.toml", "cannot be used with"),
    ] {
        let outputs = "--output old.csv --output new.png --vcd old.vcd";
        assert_says(&desk.run(2, &format!("capture --sensor tsl1410r {outputs} {args}")), &[cause]);
        assert_eq!(
            ["old.csv", "old.vcd", "dark.csv"].map(|it| desk.read(it)),
            ["precious", "precious", &dark]
        );
        assert_eq!(fs::read_dir(desk.path("")).unwrap().count(), 4, "{args}");
    }
}

#[cfg(unix)]
#[test]
fn a_file_over_the_limit_is_refused_unread() {
    let desk = Desk::new();
    File::create(desk.path("big")).unwrap().set_len((64 << 30) + 1).unwrap();
    assert_says(&desk.run(2, "capture --sensor tsl1410r --dark big"), &["limit of 65536 MiB"]);
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_every_finished_line() {
    use std::process::Stdio;

    let desk = Desk::new();
    let mut command = desk.command("capture --sensor tsl1401cl --lines 1000000 -o a.csv -o a.png");
    let child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    for _ in 0..6000 {
        if fs::metadata(desk.path("a.csv")).is_ok_and(|file| file.len() > 10_000) {
            break;
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    crate::interrupt(child.id());

    let output = child.wait_with_output().unwrap();
    let lines = desk.rows("a.csv").len();
    assert_eq!(output.status.code(), Some(1));
    assert_says(&String::from_utf8_lossy(&output.stderr), &[&format!("after {lines} lines")]);
    assert_eq!(picture(&desk, "a.png").0.height as usize, lines);
}

#[cfg(unix)]
#[test]
fn a_second_ctrl_c_leaves_no_unfinished_file() {
    use std::io::{Read, Write};

    let desk = Desk::new();
    desk.write("a.vcd", "precious");
    let made = std::process::Command::new("mkfifo").arg(desk.path("pipe.csv")).status();
    assert!(made.unwrap().success());
    // With the pipe full, the first row can never be written, and one Ctrl-C cannot end the run.
    let mut pipe = File::options().read(true).write(true).open(desk.path("pipe.csv")).unwrap();
    let mut filler = pipe.try_clone().unwrap();
    std::thread::spawn(move || filler.write_all(&vec![0; 8 << 20]));
    pipe.read_exact(&mut [0]).unwrap();

    let args = "capture --sensor ccd143a --lines 99 --vcd a.vcd -o pipe.csv";
    let mut child = desk.command(args).spawn().unwrap();
    let files = || fs::read_dir(desk.path("")).unwrap().flatten();
    let is_trace = |file: fs::DirEntry| file.metadata().is_ok_and(|it| it.len() > 1000);
    let pause = || std::thread::sleep(std::time::Duration::from_millis(300));
    while !files().any(is_trace) && child.try_wait().unwrap().is_none() {
        pause();
    }
    while child.try_wait().unwrap().is_none() {
        crate::interrupt(child.id());
        pause();
    }
    assert_eq!((child.wait().unwrap().code(), files().count()), (Some(1), 2));
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_whole_rows() {
    let desk = Desk::new();
    let script =
        "trap '' XFSZ; ulimit -f 40; exec \"$0\" capture --sensor tsl1410r --lines 99 -o a.csv";
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_linescan")]).current_dir(desk.path(""));
    let output = shell.output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_says(&String::from_utf8_lossy(&output.stderr), &["cannot write a.csv"]);
    assert!((1..99).contains(&desk.rows("a.csv").len()));
}

#[cfg(unix)]
#[test]
fn a_file_that_cannot_be_completed_leaves_the_old_one_whole() {
    let desk = Desk::new();
    desk.write_line("line", 1280, |pixel| (pixel * pixel % 997) as f64);
    for (name, args) in [
        ("a.csv", "analyse line -o"),
        ("a.jdx", "analyse line -o"),
        ("a.png", "analyse line -o"),
        ("a.csv", "capture --sensor tsl1410r -o"),
        ("a.png", "capture --sensor tsl1401cl -o"),
        ("a.vcd", "capture --sensor tsl1410r --vcd"),
    ] {
        desk.write(name, "precious");
        let script = format!("trap '' XFSZ; ulimit -f 4; exec \"$0\" {args} {name}");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_linescan")]).current_dir(desk.path(""));
        let output = shell.output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert_says(&String::from_utf8_lossy(&output.stderr), &[&format!("cannot write {name}")]);
        assert_eq!(desk.read(name), "precious", "{args} {name}");
        fs::remove_file(desk.path(name)).unwrap();
        assert_eq!(fs::read_dir(desk.path("")).unwrap().count(), 1);
    }
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_link_and_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let desk = Desk::new();
    let mode = |name| fs::metadata(desk.path(name)).unwrap().permissions().mode() & 0o777;
    desk.write("line", "1 2 3");
    desk.write("real.csv", "old");
    fs::set_permissions(desk.path("real.csv"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real.csv", desk.path("link.csv")).unwrap();
    desk.run(0, "analyse line -o link.csv -o new.csv");
    assert_eq!(desk.read("real.csv"), "pixel,value\n0,1\n1,2\n2,3\n");
    assert!(desk.path("link.csv").is_symlink());
    assert_eq!([mode("real.csv"), mode("new.csv")], [0o640, mode("line")]);
}

#[cfg(not(target_os = "linux"))]
#[test]
fn a_board_needs_linux() {
    assert_says(&Desk::new().run(2, "capture --sensor tsl1410r --board b.toml"), &["needs Linux"]);
}

use std::net::TcpListener;
use std::process::Stdio;

use super::support::{Server, assert_pattern, await_rows, pattern};
use crate::{Desk, SENSORS, assert_near, assert_says};

#[test]
fn every_sensor_gives_the_lines_that_it_gives_without_a_port() {
    let desk = Desk::new();
    for (sensor, pixels) in SENSORS {
        let options = format!("--sensor {sensor} --exposure 5ms {}", pattern(&desk, pixels));
        let server = Server::new(&desk, &options);
        let text = desk.run(0, &format!("capture {} --lines 3 -o port.csv", server.port()));
        assert!(!text.contains("warning"), "{sensor}: {text}");
        desk.run(0, &format!("capture {options} --lines 3 -o own.csv"));
        let (rows, own) = (desk.rows("port.csv"), desk.rows("own.csv"));
        assert_eq!((rows.len(), rows[0].timestamp_ns), (3, 0.0));
        for (row, own) in rows.iter().zip(&own) {
            assert_pattern(&row.pixels, pixels);
            assert_near(row.pixels[1], own.pixels[1], 3.0);
            assert_near(row.exposure_ns, own.exposure_ns, 5e3);
            assert_eq!(row.flags, "", "{sensor}");
        }
        assert_eq!(server.stop(), "", "{sensor}");
    }
}

#[test]
fn options_hold_for_one_run() {
    let desk = Desk::new();
    let server = Server::new(&desk, "--sensor tsl1410r --exposure 8ms");
    let capture = |status, args| desk.run(status, &format!("capture {} {args}", server.port()));
    let before = server.client().ask("*LRN?");
    let text = capture(0, "--sensor tsl1410 --clock 2MHz --exposure 4ms --average 3 --peaks");
    assert_says(
        &text,
        &["TSL1410R (simulated) on tcp://", "clock 2 MHz, exposure 4 ms", "12 peaks"],
    );
    assert_says(&capture(0, "--exposure 40ms"), &["pixels saturated"]);
    for (args, cause) in [
        ("--clock 9MHz", "8 MHz"),
        ("--exposure 1ms --dark missing", "at least"),
        ("--exposure 2ms --dark missing", "cannot use missing"),
        ("--sensor ccd143a", "the instrument has a TSL1410R"),
        ("--mode roi", "--mode is for"),
        ("--scene dark", "cannot be used with"),
        ("--vcd a.vcd", "cannot be used with"),
    ] {
        assert_says(&capture(2, args), &[cause]);
    }
    assert_eq!(server.client().ask("*LRN?"), before);
    assert_says(&desk.run(2, "capture"), &["--sensor"]);
    assert_says(&desk.run(2, "capture --sensor ccd143a --port-timeout 1s"), &["--port <PORT>"]);
}

#[test]
fn a_server_that_ends_leaves_every_finished_line() {
    let desk = Desk::new();
    let server = Server::new(&desk, &format!("--sensor tsl1401cl {}", pattern(&desk, 128)));
    let mut command = desk.command(&format!("capture {} --lines 1000000 -o a.csv", server.port()));
    let child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    await_rows(&desk, "a.csv", 5);
    server.stop();
    let output = child.wait_with_output().unwrap();
    let rows = desk.rows("a.csv");
    assert_eq!(output.status.code(), Some(1));
    let failure = format!("line {} failed: the connection", rows.len());
    assert_says(&String::from_utf8_lossy(&output.stderr), &[&failure, "check the network"]);
    rows.iter().for_each(|row| assert_pattern(&row.pixels, 128));
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_the_stream_and_gives_the_settings_back() {
    let desk = Desk::new();
    let server = Server::new(&desk, "--sensor tsl1401cl");
    let args = format!("capture {} --exposure 3ms --lines 1000000 -o a.csv", server.port());
    let child = desk.command(&args).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    await_rows(&desk, "a.csv", 5);
    crate::interrupt(child.id());
    let told = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
    assert_says(&told, &[&format!("interrupted after {} lines", desk.rows("a.csv").len())]);
    assert_eq!(server.client().ask("EXP?;:SYST:ERR:COUN?"), "0.01;0");
}

#[test]
fn what_is_no_instrument_is_named() {
    let desk = Desk::new();
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let args = format!("capture --port tcp://{} --port-timeout 0.2s", silent.local_addr().unwrap());
    assert_says(&desk.run(1, &args), &["does not answer", "another client"]);
    drop(silent);
    assert_says(&desk.run(1, &args), &["cannot reach", "linescan serve"]);
    assert_says(&desk.run(1, "capture --port ./missing"), &["no port ./missing"]);
}

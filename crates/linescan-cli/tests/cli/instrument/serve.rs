use super::support::{Server, assert_pattern, pattern};
use crate::{Desk, assert_near, assert_says};

#[test]
fn a_plain_socket_gets_the_scene_and_more_light_from_a_longer_exposure() {
    let desk = Desk::new();
    let server = Server::new(&desk, &format!("--sensor tsl1410r {}", pattern(&desk, 1280)));
    let mut client = server.client();
    assert!(client.ask("*IDN?").starts_with("linescan,simulator,"));
    assert_eq!(client.ask("SENS:PIX?;EXP?"), "1280;0.01");
    let long = client.line();
    assert_pattern(&long, 1280);
    client.send("SENS:EXP 0.005\n");
    let short = client.line();
    assert_near((long[1] - long[2]) / (short[1] - short[2]), 2.0, 0.02);
    assert_eq!(server.stop(), "");
}

#[test]
fn a_client_that_leaves_does_not_affect_the_next() {
    let server = Server::new(&Desk::new(), "--sensor tsl1401cl");
    for last_words in ["SENS:EXP 1", "CAL:DATA #3200abc", "STR?\n", "STR? 4000000000\n"] {
        server.client().send(last_words);
        let mut next = server.client();
        assert_eq!(next.ask("SENS:EXP?"), "0.01", "{last_words}");
        assert_eq!(next.line().len(), 128);
    }
    server.client().send("SENS:AVER 1000;EXP 0.09;:READ?\n");
    assert_eq!(server.client().ask("SENS:AVER?"), "1000");
}

#[test]
fn a_long_line_can_be_aborted() {
    let server = Server::new(&Desk::new(), "--sensor s10121-128 --exposure 1000s");
    assert_eq!(server.client().ask("READ?\nABOR\n*OPC?"), "1");
}

#[test]
fn it_listens_on_loopback_and_refuses_what_it_cannot_serve() {
    let desk = Desk::new();
    let help = Vec::from_iter(desk.run(0, "serve --help").split_whitespace()).join(" ");
    assert_says(&help, &["[default: 127.0.0.1:5025]", "no authentication"]);
    let server = Server::new(&desk, "");
    let again = format!("serve --listen {}", server.address);
    assert_says(&desk.run(1, &again), &["cannot listen", "another --listen"]);
    for (args, cause) in [
        ("--sensor tsl1410r --clock 9MHz", "8 MHz"),
        ("--sensor tsl1410r --scene neon", "neither a file nor"),
        ("--sensor tsl1410r --mode roi", "--mode is for"),
        ("--exposure 5ms", "need --sensor"),
    ] {
        assert_says(&desk.run(2, &format!("{again} {args}")), &[cause]);
    }
}

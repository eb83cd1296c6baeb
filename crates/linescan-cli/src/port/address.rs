//! What `--port` names.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use crate::quantity::parse_time;

/// The TCP port of SCPI.
const USUAL_PORT: u16 = 5025;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Address {
    /// The one instrument on USB.
    Auto,
    Serial(String),
    /// A host and a port.
    Tcp(String),
}

impl FromStr for Address {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const FORMS: &str = "expected auto, a serial port such as /dev/ttyACM0 or COM3, \
            or tcp://host:5025";
        let Some((scheme, rest)) = text.split_once("://") else {
            return match text {
                "" => Err(FORMS),
                _ if text.eq_ignore_ascii_case("auto") => Ok(Self::Auto),
                _ => Ok(Self::Serial(text.into())),
            };
        };
        let rest = rest.trim_end_matches('/');
        if !scheme.eq_ignore_ascii_case("tcp") || rest.is_empty() {
            return Err(FORMS);
        }
        match rest.rsplit_once(':').filter(|_| !rest.ends_with(']')) {
            None => Ok(Self::Tcp(format!("{rest}:{USUAL_PORT}"))),
            Some(("", _)) => Err(FORMS),
            Some((_, port)) if port.parse::<u16>().is_ok() => Ok(Self::Tcp(rest.into())),
            Some(_) => Err("a TCP port is a number up to 65535"),
        }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => f.write_str("auto"),
            Self::Serial(path) => f.write_str(path),
            Self::Tcp(host) => write!(f, "tcp://{host}"),
        }
    }
}

#[derive(clap::Args)]
pub(crate) struct Patience {
    /// How long the instrument may be silent, beyond the time that a line takes
    #[arg(long, value_name = "TIME", default_value = "5s", value_parser = parse_patience)]
    pub(crate) port_timeout: Duration,
}

fn parse_patience(text: &str) -> Result<Duration, String> {
    match parse_time(text)? {
        Duration::ZERO => Err("it must be more than 0".into()),
        time => Ok(time),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_is_read() {
        let tcp = |host: &str| Ok(Address::Tcp(host.into()));
        assert_eq!("AUTO".parse(), Ok(Address::Auto));
        assert_eq!("COM3".parse(), Ok(Address::Serial("COM3".into())));
        assert_eq!("TCP://localhost:7/".parse(), tcp("localhost:7"));
        assert_eq!("tcp://localhost".parse(), tcp("localhost:5025"));
        assert_eq!("tcp://[::1]".parse(), tcp("[::1]:5025"));
        assert_eq!("tcp://[::1]:7".parse(), tcp("[::1]:7"));
        for wrong in ["", "tcp://", "tcp://:7", "udp://localhost:7", "tcp://localhost:70000"] {
            assert!(wrong.parse::<Address>().is_err(), "{wrong}");
        }
    }
}

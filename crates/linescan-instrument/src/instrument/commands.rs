//! The commands, beside those that are settings.

use crate::scpi::header::spells;
use crate::settings::keys::{self, EXPOSURE, Key};

#[derive(Clone, Copy, Debug)]
pub(super) enum Command {
    Set(&'static Key),
    Do(Action),
    Ask(Question),
    Fetch(Fetch),
}

/// What has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    /// `*WAI` and `ABORt`: by their turn, all before them is over.
    Nothing,
    ClearStatus,
    CompleteOperation,
    EnableEvents,
    EnableService,
    Reset,
    Save,
    Recall,
    PutCalibration,
    DeleteCalibration,
}

/// What is answered in text.
#[derive(Clone, Copy, Debug)]
pub(super) enum Question {
    Setting(&'static Key),
    Identity,
    IsComplete,
    Events,
    EventEnable,
    ServiceEnable,
    StatusByte,
    SelfTest,
    Learn,
    NextError,
    ErrorCount,
    Version,
    Echo,
    Sensor,
    Catalogue,
    Pixels,
    Exposure,
    Verdict,
    Clock,
    LinePeriod,
    Dark,
    Saturation,
    Channels,
    Latency,
    LastLine,
}

/// What is answered in blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fetch {
    Pixels,
    Line,
    Stream,
    LastPixels,
    Calibration,
}

const ACTIONS: &[(&str, Action)] = &[
    ("*CLS", Action::ClearStatus),
    ("*ESE", Action::EnableEvents),
    ("*OPC", Action::CompleteOperation),
    ("*RCL", Action::Recall),
    ("*RST", Action::Reset),
    ("*SAV", Action::Save),
    ("*SRE", Action::EnableService),
    ("*WAI", Action::Nothing),
    ("ABORt", Action::Nothing),
    ("CALibration:DATA", Action::PutCalibration),
    ("CALibration:DELete", Action::DeleteCalibration),
];

/// Where a setting is listed here, its query gives the value in effect, and not `DEF`.
const QUESTIONS: &[(&str, Question)] = &[
    ("*ESE", Question::EventEnable),
    ("*ESR", Question::Events),
    ("*IDN", Question::Identity),
    ("*LRN", Question::Learn),
    ("*OPC", Question::IsComplete),
    ("*SRE", Question::ServiceEnable),
    ("*STB", Question::StatusByte),
    ("*TST", Question::SelfTest),
    ("SYSTem:ERRor:[NEXT]", Question::NextError),
    ("SYSTem:ERRor:COUNt", Question::ErrorCount),
    ("SYSTem:VERSion", Question::Version),
    ("SYSTem:ECHO", Question::Echo),
    ("[SENSe]:TYPE", Question::Sensor),
    ("[SENSe]:TYPE:CATalog", Question::Catalogue),
    ("[SENSe]:PIXels", Question::Pixels),
    (EXPOSURE, Question::Exposure),
    ("[SENSe]:EXPosure:AUTO:VERDict", Question::Verdict),
    ("[SENSe]:CLOCk", Question::Clock),
    ("[SENSe]:PERiod", Question::LinePeriod),
    ("[SENSe]:LEVel:DARK", Question::Dark),
    ("[SENSe]:LEVel:SATuration", Question::Saturation),
    ("WIRing:ADC:CHANnels", Question::Channels),
    ("TRIGger:LATency", Question::Latency),
    ("FETCh:INFO", Question::LastLine),
];

const FETCHES: &[(&str, Fetch)] = &[
    ("READ", Fetch::Pixels),
    ("READ:LINE", Fetch::Line),
    ("STReam", Fetch::Stream),
    ("FETCh", Fetch::LastPixels),
    ("CALibration:DATA", Fetch::Calibration),
];

pub(super) fn find(nodes: &[&str], is_query: bool) -> Option<Command> {
    fn within<T: Copy>(table: &[(&str, T)], nodes: &[&str]) -> Option<T> {
        table.iter().find(|(header, _)| spells(header, nodes)).map(|&(_, found)| found)
    }
    if is_query {
        let question = within(QUESTIONS, nodes).or(keys::find(nodes).map(Question::Setting));
        question.map(Command::Ask).or(within(FETCHES, nodes).map(Command::Fetch))
    } else {
        keys::find(nodes).map(Command::Set).or(within(ACTIONS, nodes).map(Command::Do))
    }
}

impl Command {
    pub(super) fn takes_parameters(self) -> bool {
        use Action::{EnableEvents, EnableService, PutCalibration, Recall, Save};
        matches!(
            self,
            Self::Set(_)
                | Self::Do(EnableEvents | EnableService | Save | Recall | PutCalibration)
                | Self::Ask(Question::Echo | Question::Exposure)
                | Self::Fetch(Fetch::Stream)
        )
    }
}

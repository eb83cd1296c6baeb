//! `--live`: the line, drawn again and again.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use crossterm::event::{self, Event, KeyCode, KeyEventKind, KeyModifiers};
use crossterm::terminal::{self, Clear, ClearType};
use crossterm::{cursor, execute, queue, style};
use linescan_core::LineInfo;
use linescan_core::pipeline::AutoExposure;

use super::args::MOST_LINES;
use super::run::Run;
use crate::measure::Features;
use crate::quantity::time;
use crate::source::contract::Feed;
use crate::{interrupt, output};

const FRAME: Duration = Duration::from_millis(50);
/// Three key presses double the exposure.
const STEP: f64 = 1.259_921_049_894_873;
/// Where auto-exposure puts the brightest feature, between dark and saturated.
const TARGET: f32 = 0.75;

enum Key {
    Scale(f64),
    Auto,
}

pub(super) fn check_terminal() -> Result<()> {
    ensure!(
        io::stdout().is_terminal(),
        "--live needs a terminal; use --lines and --output instead"
    );
    Ok(())
}

pub(super) fn watch(run: &mut Run, feed: &mut dyn Feed) -> Result<()> {
    let screen = Screen::enter()?;
    let keys = listen();
    let levels = run.facts.levels;
    let mut auto: Option<AutoExposure> = None;
    screen.draw(&["Exposing the first line; q quits".into()])?;
    while run.lines < run.args.lines.unwrap_or(MOST_LINES) {
        let started = Instant::now();
        let Some(info) = run.take(feed)? else { break };
        let verdict = auto.as_mut().map(|auto| auto.update(&run.raw, &info).to_string());
        let schedule = feed.schedule();
        let mut exposure = auto.as_ref().map_or(schedule.exposure(), AutoExposure::exposure);
        screen.draw(&frame(run, &info, exposure, verdict.as_deref().unwrap_or("off")))?;

        std::thread::sleep(FRAME.saturating_sub(started.elapsed()));
        for key in keys.try_iter() {
            match key {
                Key::Scale(factor) => {
                    auto = None;
                    exposure = exposure.mul_f64(factor).min(schedule.max_exposure());
                }
                Key::Auto if auto.take().is_some() => {}
                Key::Auto => {
                    let target = levels.dark + (TARGET * levels.span()) as u16;
                    auto =
                        Some(AutoExposure::new(schedule, levels.dark..levels.saturation, target)?);
                }
            }
        }
        feed.set_exposure(exposure.max(schedule.min_exposure()))?;
    }
    Ok(())
}

fn frame(run: &Run, info: &LineInfo, exposure: Duration, auto: &str) -> Vec<String> {
    let (columns, height) = output::terminal::size();
    let (spectrum, options) = (&run.spectrum, &run.args.measure);
    let marks = Features::find(spectrum, options).marks(options);
    let mut positions = Vec::from_iter(marks.iter().take(8).map(|mark| spectrum.place(mark.pixel)));
    positions.sort_by(f64::total_cmp);
    let unit = if spectrum.wavelengths.is_some() { " nm" } else { "" };
    let positions: String = positions.iter().map(|at| format!("  {at:.1}{unit}")).collect();

    let mut rows = vec![run.title()];
    rows.extend(output::terminal::plot(spectrum, columns, height.saturating_sub(6)));
    rows.push(format!("line {}{positions}  {}", run.lines - 1, info.flags()));
    rows.push(format!("[+ -] exposure {}   [a] auto: {auto}   [q] quit", time(exposure)));
    rows.extend(wrapped(&run.diagnose(&run.raw).unwrap_or_default(), columns));
    rows.truncate(height);
    rows.iter().map(|row| row.chars().take(columns).collect()).collect()
}

fn wrapped(text: &str, columns: usize) -> Vec<String> {
    let mut rows: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match rows.last_mut() {
            Some(row) if row.len() + word.len() < columns => row.extend([" ", word]),
            _ => rows.push(word.into()),
        }
    }
    rows
}

/// Reads keys on a thread of its own, so that quitting need not wait for a long exposure.
fn listen() -> Receiver<Key> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        while let Ok(event) = event::read() {
            let Event::Key(key) = event else { continue };
            let key = match key.code {
                _ if key.kind == KeyEventKind::Release => continue,
                KeyCode::Char('+' | '=') | KeyCode::Up => Key::Scale(STEP),
                KeyCode::Char('-') | KeyCode::Down => Key::Scale(STEP.recip()),
                KeyCode::Char('a' | 'A') => Key::Auto,
                KeyCode::Char('c') if key.modifiers.contains(KeyModifiers::CONTROL) => break,
                KeyCode::Char('q' | 'Q') | KeyCode::Esc => break,
                _ => continue,
            };
            if sender.send(key).is_err() {
                return;
            }
        }
        interrupt::request();
    });
    receiver
}

/// The alternate screen in raw mode, until this is dropped.
struct Screen;

impl Screen {
    fn enter() -> io::Result<Self> {
        terminal::enable_raw_mode()?;
        let screen = Self;
        execute!(io::stdout(), terminal::EnterAlternateScreen, cursor::Hide)?;
        Ok(screen)
    }

    fn draw(&self, rows: &[String]) -> io::Result<()> {
        let mut out = io::BufWriter::with_capacity(1 << 16, io::stdout().lock());
        for (at, row) in (0..).zip(rows) {
            queue!(out, cursor::MoveTo(0, at), Clear(ClearType::CurrentLine), style::Print(row))?;
        }
        queue!(out, Clear(ClearType::FromCursorDown))?;
        out.flush()
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        // The terminal may be gone already.
        let _ = execute!(io::stdout(), cursor::Show, terminal::LeaveAlternateScreen);
        let _ = terminal::disable_raw_mode();
    }
}

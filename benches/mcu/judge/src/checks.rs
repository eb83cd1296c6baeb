//! Runs the proof's checks, on every core.

use std::sync::Mutex;

use crate::Result;

pub struct Check<'a> {
    name: String,
    run: Box<dyn Fn() -> Result<()> + Sync + 'a>,
}

impl<'a> Check<'a> {
    pub fn new(name: impl Into<String>, run: impl Fn() -> Result<()> + Sync + 'a) -> Self {
        Self { name: name.into(), run: Box::new(run) }
    }
}

/// Prints a row for each check whose name holds `filter`, and says whether all passed.
pub fn run(checks: &[Check<'_>], filter: &str) -> Result<bool> {
    let chosen: Vec<&Check<'_>> = checks.iter().filter(|it| it.name.contains(filter)).collect();
    if chosen.is_empty() {
        return Err(format!("no check has {filter:?} in its name").into());
    }
    let queue = Mutex::new(chosen.into_iter());
    let work = || {
        let mut passed = true;
        while let Some(check) = queue.lock().ok().and_then(|mut queue| queue.next()) {
            let result = (check.run)().map_err(|error| format!("FAILED: {error}"));
            passed &= result.is_ok();
            println!("{:60} {}", check.name, result.err().unwrap_or("ok".into()));
        }
        passed
    };
    let cores = std::thread::available_parallelism()?.get();
    Ok(std::thread::scope(|scope| {
        let workers: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
        workers.into_iter().all(|worker| worker.join().unwrap_or(false))
    }))
}

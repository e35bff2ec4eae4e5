//! Carries the log's rows to a file as they come. Rows that no file takes are downloaded in parts.

use std::time::Duration;

use baudwerk::project::map::Reading;
use baudwerk::project::trend::TrendLog;
use leptos::ev;
use leptos::task::spawn_local;

use super::files::{Fault, LogFile};
use crate::prelude::*;
use crate::ui::{Field, save_file, save_parts};

/// The most that waits in memory.
pub const PART_MEGABYTES: usize = 4;
const WRITE_DELAY: Duration = Duration::from_secs(2);
/// Each write copies the file, so the delay grows by a second for each this many bytes.
const BYTES_PER_SECOND: f64 = 2e6;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Phase {
    #[default]
    Idle,
    Starting,
    Running,
    Finishing,
}

#[derive(Clone, Default, PartialEq)]
pub struct Status {
    pub phase: Phase,
    pub name: String,
    /// Whether the file is in the browser's own file system. `None` is no file at all.
    pub is_private: Option<bool>,
    pub rows: u64,
    /// How many files have been downloaded in place of being written.
    pub parts: u32,
    /// Why the last write has failed.
    pub failure: Option<String>,
}

struct Run {
    log: TrendLog,
    file: Option<LogFile>,
    /// As of the last write.
    size: f64,
    write_is_due: bool,
    is_writing: bool,
}

#[derive(Clone, Copy)]
pub struct Logger {
    pub status: RwSignal<Status>,
    /// `plotted` or `all`.
    pub scope: Field<()>,
    /// `en` or `de`, or empty for the app's language.
    pub excel: Field<()>,
    run: StoredValue<Option<Run>>,
}

impl Logger {
    pub fn new() -> Self {
        let (status, run) = (RwSignal::<Status>::default(), StoredValue::new(None));
        window_event_listener(ev::beforeunload, move |event| {
            if status.read_untracked().phase != Phase::Idle {
                event.prevent_default();
            }
        });
        Self { status, scope: Field::unchecked("plotted"), excel: Field::unchecked(""), run }
    }

    /// Asks for a file if the browser can, and falls back on its own file system and then on downloads.
    pub fn start(self, log: TrendLog, name: String) {
        let earlier = self.status.get();
        self.status.set(Status { phase: Phase::Starting, ..Status::default() });
        spawn_local(async move {
            let picked = if LogFile::can_pick() { Some(LogFile::pick(&name).await) } else { None };
            let file = match picked {
                Some(Ok(file)) => Some(file),
                Some(Err(fault)) if fault.name == "AbortError" => return self.status.set(earlier),
                _ => LogFile::private(&name).await.ok(),
            };
            let (name, is_private) =
                (file.as_ref().map_or(name, LogFile::name), file.as_ref().map(|it| it.is_private));
            self.status.set(Status {
                phase: Phase::Running,
                name,
                is_private,
                ..Status::default()
            });
            self.run.set_value(Some(Run {
                log,
                file,
                size: 0.0,
                write_is_due: false,
                is_writing: false,
            }));
            self.write().await;
        });
    }

    pub fn stop(self) {
        if self.phase() == Phase::Idle {
            return;
        }
        self.end_row();
        self.status.write().phase = Phase::Finishing;
        spawn_local(self.write());
    }

    pub fn absorb(self, readings: &[Reading], interval: Duration) {
        self.add(&|log| log.absorb(readings, interval));
    }

    pub fn end_row(self) {
        self.add(&TrendLog::end_row);
    }

    fn phase(self) -> Phase {
        self.status.read_untracked().phase
    }

    fn add(self, change: &dyn Fn(&mut TrendLog)) {
        let mut run = self.run.write_value();
        let Some(run) = run.as_mut().filter(|_| self.phase() == Phase::Running) else { return };
        change(&mut run.log);
        if run.log.waiting() >= PART_MEGABYTES * 1_000_000 {
            self.download_part(run);
        }
        self.write_later(run);
    }

    fn write_later(self, run: &mut Run) {
        if self.status.read_untracked().rows != run.log.rows() {
            self.status.write().rows = run.log.rows();
        }
        if run.log.waiting() > 0
            && run.file.is_some()
            && !std::mem::replace(&mut run.write_is_due, true)
        {
            let delay = WRITE_DELAY.max(Duration::from_secs((run.size / BYTES_PER_SECOND) as u64));
            set_timeout(move || spawn_local(self.write()), delay);
        }
    }

    /// Writes what waits. If a write is under way, that one sees to what comes after it.
    async fn write(self) {
        loop {
            let is_last = self.phase() == Phase::Finishing;
            let Some((file, rows, heading)) = self.begin_write() else { return };
            let result = match &file {
                Some(file) => Some(
                    file.write(&(heading.clone().unwrap_or_default() + &rows), heading.is_none())
                        .await,
                ),
                None => None,
            };
            self.end_write(result, &rows);
            if is_last {
                return self.finish().await;
            }
            if self.phase() != Phase::Finishing {
                return;
            }
        }
    }

    /// The file, the rows, and the heading if the file does not have it yet.
    fn begin_write(self) -> Option<(Option<LogFile>, String, Option<String>)> {
        let mut run = self.run.write_value();
        let run = run.as_mut().filter(|run| !run.is_writing)?;
        run.is_writing = true;
        Some((
            run.file.clone(),
            run.log.take(),
            (run.size == 0.0).then(|| run.log.heading().into()),
        ))
    }

    fn end_write(self, result: Option<Result<f64, Fault>>, rows: &str) {
        let mut run = self.run.write_value();
        let Some(run) = run.as_mut() else { return };
        (run.is_writing, run.write_is_due) = (false, false);
        match &result {
            Some(Ok(size)) => run.size = *size,
            _ => run.log.give_back(rows),
        }
        self.status.write().failure = result.and_then(Result::err).map(|fault| fault.to_string());
        self.write_later(run);
    }

    async fn finish(self) {
        let Some(mut run) = self.run.write_value().take() else { return };
        if run.log.waiting() > 0 {
            self.download_part(&mut run);
        }
        if let Some(file) = run.file.filter(|file| file.is_private && run.size > 0.0) {
            match file.content().await {
                Ok(content) => save_parts(&file.name(), &js_sys::Array::of1(&content)),
                Err(fault) => self.status.write().failure = Some(fault.to_string()),
            }
        }
        self.status.write().phase = Phase::Idle;
    }

    fn download_part(self, run: &mut Run) {
        let mut status = self.status.write();
        status.parts += 1;
        let name = format!("{}-part{}.csv", status.name.trim_end_matches(".csv"), status.parts);
        save_file(&name, (run.log.heading().to_owned() + &run.log.take()).as_bytes());
    }
}

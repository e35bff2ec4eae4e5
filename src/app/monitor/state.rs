use std::time::Duration;

use baudwerk::job::{Job, MonitorJob, MonitorReport, Report};
use baudwerk::line::{LineSettings, Record};
use baudwerk::monitor::{Capture, Decoding, Source, Summary};
use baudwerk::project::LineQuality;
use baudwerk::protocol::modbus::{Mode, Setup, Table, Unit};
use baudwerk::text::parse_number;
use leptos::ev;

use super::form::Form;
use super::news::News;
use crate::connection::{Connection, LineForm, Phase, Runner, Target};
use crate::link::{Page, Router};
use crate::prelude::*;
use crate::project::ProjectState;
use crate::traffic::{Dock, Guest, TrafficLog};
use crate::ui::{Field, Questions, Throttle, focus_mistake};

/// How often the figures follow a running capture.
const REFRESH: Duration = Duration::from_millis(300);
/// Closing the page asks first when it would lose this many telegrams.
const WORTH_A_WARNING: usize = 1000;

pub(super) const OVERVIEW: usize = 0;
const OPTIONS: usize = 1;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Doing {
    Listening,
    Trying(LineSettings),
}

#[derive(Clone, Copy)]
pub struct MonitorState {
    pub(super) log: TrafficLog,
    pub(super) form: Form,
    pub(super) runner: Runner,
    pub(super) dock: Dock,
    pub(super) part: RwSignal<usize>,
    pub(super) news: RwSignal<Vec<News>>,
    pub(super) pasted: Field<()>,
    /// How far the reading of a file has come, in percent.
    pub(super) opening: RwSignal<Option<u64>>,
    /// Which values are shown: those of this unit and table, from this address.
    pub(super) shown: (Field<Option<Unit>>, Field<Option<Table>>, Field<u16>),
    doing: RwSignal<Doing>,
    /// Stands for the capture in the views, and changes far less often.
    revision: Throttle,
    /// What the capture was heard on and with. Starting again with the same continues it.
    heard_with: RwSignal<Option<(Phase, Setup, Decoding)>>,
    connection: Connection,
    line: LineForm,
    project: ProjectState,
    questions: Questions,
    lamps: TrafficLog,
}

impl MonitorState {
    pub fn new() -> Self {
        let state = Self {
            log: TrafficLog::new(),
            form: Form::new(),
            runner: Runner::new(),
            dock: expect_context(),
            part: RwSignal::new(OVERVIEW),
            news: RwSignal::default(),
            pasted: Field::unchecked(""),
            opening: RwSignal::new(None),
            shown: (
                Field::new("", |text| Ok(text.parse().ok())),
                Field::new("all", |text| Ok(text.parse().ok())),
                Field::new("0", |text| parse_number(text, 0..=u16::MAX)),
            ),
            doing: RwSignal::new(Doing::Listening),
            revision: Throttle::new(REFRESH),
            heard_with: RwSignal::new(None),
            connection: expect_context(),
            line: expect_context(),
            project: expect_context(),
            questions: expect_context(),
            lamps: expect_context(),
        };
        state.log.replace(Capture::new(Source::Line));
        state.watch(expect_context());
        state
    }

    /// The present capture's figures, for each station too. It is cheap, and reactive.
    pub fn summary(self) -> Option<Summary> {
        self.look(Capture::summary)
    }

    /// What the present capture says about the line, unless it came from a file or a paste.
    pub fn line_quality(self) -> Option<LineQuality> {
        let (phase, ..) = self.heard_with.get()?;
        LineQuality::monitored(&self.summary()?, phase == Phase::Open(Target::Demo))
    }

    pub(super) fn look<T>(self, look: impl FnOnce(&Capture) -> T) -> T {
        self.revision.track();
        self.log.peek(look)
    }

    pub(super) fn doing(self) -> Option<Doing> {
        self.runner.is_running().then(|| self.doing.get())
    }

    /// Whether starting would add to the present capture.
    pub(super) fn would_continue(self) -> bool {
        self.heard_with.read().is_some() && self.heard_with.get() == self.present_choice()
    }

    pub(super) fn start(self) {
        if !self.is_ready() || self.would_continue() && self.doing() == Some(Doing::Listening) {
            return;
        }
        // Without a line, the runner only says what is missing.
        if self.would_continue() || !self.connection.is_open() {
            return self.listen();
        }
        self.unless_loss_is_refused(false, move |agreed| {
            if agreed {
                self.begin(Capture::new(Source::Line));
                self.listen();
            }
        });
    }

    pub(super) fn find_settings(self) {
        if let Some((decoding, setup)) =
            self.form.decoding().zip(self.line.setup()).filter(|_| self.is_ready())
        {
            self.news.set(Vec::new());
            self.run(MonitorJob::FindSettings(decoding), Doing::Trying(setup.line));
            self.runner.show_as(|| tr!("Finding settings", "Einstellungen werden gesucht"));
        }
    }

    /// Asks first, if replacing the capture loses telegrams that are in no file, or `ends_listening`.
    pub(super) fn unless_loss_is_refused(
        self,
        ends_listening: bool,
        then: impl Fn(bool) + Send + Sync + 'static,
    ) {
        let count = self.unsaved_telegrams();
        if count == 0 && !ends_listening {
            return then(true);
        }
        let stops = ends_listening.then(|| {
            tr!("The monitor is running, and will stop.", "Der Monitor läuft und wird angehalten.")
        });
        let loses = (count > 0).then(|| tr!(
            "The capture holds {count} telegrams, and has not been exported as it is now. To keep it, cancel and press “Export capture”.",
            "Der Mitschnitt enthält {count} Telegramme und wurde so noch nicht exportiert. Zum Behalten abbrechen und „Mitschnitt exportieren“ drücken.",
        ));
        self.questions.ask(
            tr!("Discard the present capture?", "Aktuellen Mitschnitt verwerfen?"),
            [stops, loses].into_iter().flatten().collect::<Vec<_>>().join(" "),
            move |agreed| untrack(|| then(agreed)),
        );
    }

    /// Puts `capture` in the present one's place.
    pub(super) fn begin(self, capture: Capture) {
        self.project.keep_line_quality();
        self.log.replace(capture);
        self.heard_with.set(None);
        self.news.set(Vec::new());
        self.revision.notify();
    }

    fn watch(self, router: Router) {
        let is_in_dock = Memo::new(move || {
            let has_records = self.look(|capture| !capture.store().held().is_empty());
            self.doing() == Some(Doing::Listening)
                || has_records && router.page.get() == Page::Monitor
        });
        let guest =
            Guest { log: self.log, clear: Callback::new(move |()| untrack(|| self.clear())) };
        effect(move || self.dock.guest.set(is_in_dock.get().then_some(guest)));
        let decoding = Memo::new(move || self.form.decoding());
        effect(move || {
            let chosen = decoding.get();
            let running = self.heard_with.get_untracked().map(|(.., decoding)| decoding);
            if chosen.is_some()
                && chosen != running
                && untrack(|| self.doing()) == Some(Doing::Listening)
            {
                untrack(|| self.listen());
            }
        });
        effect(move || {
            router.followed.track();
            self.part.set(if untrack(|| self.form.options_are_valid()) {
                OVERVIEW
            } else {
                OPTIONS
            });
        });
        window_event_listener(ev::beforeunload, move |event| {
            if untrack(|| self.unsaved_telegrams()) >= WORTH_A_WARNING {
                event.prevent_default();
            }
        });
    }

    /// A file or a paste can be read again, and what wrong settings made of a line is worth nothing.
    fn unsaved_telegrams(self) -> usize {
        let is_heard =
            self.summary().is_some_and(|it| it.source == Source::Line && it.telegrams > 0);
        if is_heard && self.log.has_unsaved() {
            self.log.peek(|it| it.store().telegrams())
        } else {
            0
        }
    }

    fn clear(self) {
        self.unless_loss_is_refused(false, move |agreed| {
            if agreed {
                self.begin(Capture::new(Source::Line));
                if self.doing() == Some(Doing::Listening) {
                    self.listen();
                }
            }
        });
    }

    fn present_choice(self) -> Option<(Phase, Setup, Decoding)> {
        Some((self.connection.phase.get(), self.line.setup()?, self.form.decoding()?))
    }

    /// Leads the user to the field that is wrong, if one is.
    fn is_ready(self) -> bool {
        if !self.form.options_are_valid() {
            self.part.set(OPTIONS);
        }
        let is_ready = self.form.options_are_valid() && self.present_choice().is_some();
        if !is_ready {
            focus_mistake();
        }
        is_ready
    }

    fn listen(self) {
        let Some(decoding) = self.form.decoding() else { return };
        if self.run(MonitorJob::Listen(decoding), Doing::Listening) {
            self.heard_with.set(self.present_choice());
            self.news.write().retain(|news| matches!(news, News::Found(..)));
            self.runner.show_as(|| tr!("Monitoring", "Mithören"));
            self.runner.resume_with(move || untrack(|| self.start()));
        }
    }

    fn run(self, job: MonitorJob, doing: Doing) -> bool {
        self.runner.discard();
        self.doing.set(doing);
        self.runner.start(Job::Monitor(job), move |report| self.on_report(report))
    }

    fn on_report(self, report: Report) {
        match (report, self.doing.get()) {
            (Report::Monitor(MonitorReport::Heard(records)), _) => self.on_heard(&records),
            (Report::Monitor(MonitorReport::Tuned(line)), Doing::Trying(_)) => {
                self.doing.set(Doing::Trying(line))
            }
            (Report::Monitor(MonitorReport::Tuned(line)), Doing::Listening) => {
                if self
                    .summary()
                    .is_some_and(|summary| summary.telegrams == 0 && summary.line != Some(line))
                {
                    self.log.replace(Capture::new(Source::Line));
                }
                self.log.edit(&mut |capture| capture.begin_stretch(Some(line)));
                self.heard_with.set(self.present_choice());
                self.revision.notify();
            }
            (Report::Monitor(MonitorReport::Found(line, decoding, is_certain)), _) => {
                self.runner.discard();
                let mode = Mode::of(decoding.protocol()).or(self.line.mode.get());
                self.line.adopt(Setup::new(line, mode.unwrap_or_default()));
                self.form.adopt(&decoding);
                self.start();
                self.news.set(vec![News::Found(line, decoding.protocol(), is_certain)]);
            }
            _ => {}
        }
    }

    fn on_heard(self, records: &[Record]) {
        let (trigger, stops) = (self.form.trigger(), self.form.stops.get() == Some(true));
        let mut stopped_at = None;
        self.lamps.blink_for(records);
        self.log.edit(&mut |capture| {
            stopped_at = records
                .iter()
                .find_map(|record| capture.push(record, trigger.as_ref()).filter(|_| stops));
        });
        if let Some(serial) = stopped_at {
            self.runner.discard();
            self.news.set(Vec::from_iter(
                self.log.record(serial).map(|record| News::Triggered(serial, record)),
            ));
            self.revision.notify();
        }
        self.revision.notify_soon();
    }
}

//! The running model on the demo bus: its job, and what both its sides have done.

use std::sync::Arc;

use baudwerk::device::Remark;
use baudwerk::device::cp040::{
    Explained, Image, ImageSize, Interpreter, Record, Role, Side, WatchTable,
};
use baudwerk::job::{Conduct, Cp040Input, Cp040Job, Cp040Report, Input, Job, Refusal, Report};
use baudwerk::line::{self, Instant};

use super::drawing;
use crate::connection::Runner;
use crate::language::words;
use crate::parameters::ParametersState;
use crate::prelude::*;
use crate::ui::Field;

/// Enough for the longest telegram in the smallest images, with every acknowledgement.
const CAPACITY: usize = 400;

enum Step {
    Image(Explained),
    Line(line::Record),
}

#[derive(Clone)]
struct Entry {
    key: u64,
    at: Instant,
    step: Arc<Step>,
}

#[derive(Default)]
struct History {
    entries: Vec<Entry>,
    count: u64,
    /// The output image and the input image as they stand.
    present: [Option<Explained>; 2],
}

#[derive(Clone, Copy)]
pub struct Model {
    pub runner: Runner,
    pub parameters: ParametersState,
    /// Empty for the record of the Parameters view.
    pub pasted_record: Field<()>,
    /// What the model was last started with.
    pub started: RwSignal<Option<(Record, ImageSize)>>,
    pub program_runs: RwSignal<bool>,
    /// An index into [`Conduct::choices`].
    pub conduct: Field<()>,
    pub plc_data: Field<()>,
    pub plc_image: Field<()>,
    pub line_data: Field<()>,
    pub refusal: RwSignal<Option<Refusal>>,
    history: RwSignal<History>,
}

impl Model {
    pub fn new() -> Self {
        Self {
            runner: Runner::new(),
            parameters: expect_context(),
            pasted_record: Field::unchecked(""),
            started: RwSignal::new(None),
            program_runs: RwSignal::new(true),
            conduct: Field::unchecked("0"),
            plc_data: Field::unchecked(""),
            plc_image: Field::unchecked(""),
            line_data: Field::unchecked(""),
            refusal: RwSignal::new(None),
            history: RwSignal::default(),
        }
    }

    /// The record that a start would use.
    pub fn record(self) -> Option<Result<Record, Vec<Remark>>> {
        match self.pasted_record.text.read().trim() {
            "" => self.parameters.record.record(),
            text => Some(match WatchTable::bytes(text) {
                Ok(bytes) => Record::from_bytes(&bytes),
                Err(fault) => Err(vec![fault]),
            }),
        }
    }

    pub fn start(self, record: Record, size: ImageSize) {
        self.runner.discard();
        let role = record.protocol().role();
        let interpreter = std::cell::RefCell::new(Interpreter::new(size));
        let explain = move |image: Image| match role {
            Role::ShortSlave => Explained::without_handshake(image),
            _ => interpreter.borrow_mut().explain(image),
        };
        // The view asks before each broadcast, and only the model can hear it.
        let has_started =
            self.runner.start_confirmed(Job::Cp040(Cp040Job::new(&record, size)), move |report| {
                match report {
                    Report::Cp040(Cp040Report::Image(at, image)) => {
                        self.add(at, Step::Image(explain(image)))
                    }
                    Report::Cp040(Cp040Report::Line(record)) => {
                        self.add(record.at, Step::Line(record))
                    }
                    Report::Cp040(Cp040Report::Refused(refusal)) => self.refusal.set(Some(refusal)),
                    _ => {}
                }
            });
        if has_started {
            self.runner.show_as(|| tr!("CP 040 model", "CP-040-Modell"));
            self.offer_examples(role);
            self.started.set(Some((record, size)));
            self.program_runs.set(true);
            self.conduct.set(0);
            self.refusal.set(None);
            self.history.update(|history| {
                *history = History { count: history.count, ..History::default() }
            });
        }
    }

    pub fn tell(self, input: Cp040Input) {
        self.refusal.set(None);
        self.runner.tell(Input::Cp040(input));
    }

    pub fn chosen_conduct(self, record: &Record) -> Conduct {
        let index = self.conduct.text.read().parse().unwrap_or(0);
        Conduct::choices(record).get::<usize>(index).copied().unwrap_or_default()
    }

    pub fn clear(self) {
        self.history.write().entries.clear();
    }

    /// Fills the fields with something that works, unless they already serve this kind of protocol.
    fn offer_examples(self, role: Role) {
        let examples = |role| match role {
            Role::Master => ["01 03 00 00 00 02", "8A 00 00 00", ""],
            Role::ShortSlave => ["", "12 34 56 78", "01 04 00 00 00 02"],
            Role::LongSlave => ["12 34 56 78", "8A 00 00 00", "01 04 00 00 00 02"],
            _ => ["4711", "8A 00 00 00", "0815"],
        };
        let earlier =
            self.started.get_untracked().map(|(record, _)| examples(record.protocol().role()));
        if earlier != Some(examples(role)) {
            let fields = [self.plc_data, self.plc_image, self.line_data];
            fields.into_iter().zip(examples(role)).for_each(|(field, text)| field.set(text));
        }
    }

    fn add(self, at: Instant, step: Step) {
        let mut history = self.history.write();
        if let Step::Image(explained) = &step
            && history.present[explained.image.side as usize].replace(explained.clone()).is_none()
        {
            // The images at power-on are no step of a handshake.
            return;
        }
        history.count += 1;
        // A telegram is reported at its end, and belongs where it began.
        let place = history.entries.partition_point(|entry| entry.at <= at);
        let entry = Entry { key: history.count, at, step: Arc::new(step) };
        history.entries.insert(place, entry);
        if history.entries.len() > CAPACITY {
            history.entries.remove(0);
        }
    }

    /// One side's image, as a watch table would show it now.
    pub fn present_image(self, side: Side) -> AnyView {
        let bytes = live(move || {
            let history = self.history.read();
            let present = history.present[side as usize].as_ref();
            present.map(|it| drawing::fields(&it.image.bytes, &it.marks))
        });
        view! { <section class="cp-present" aria-label=words(&side)><h3>{words(&side)}</h3>{bytes}</section> }.into_any()
    }

    pub fn sequence(self) -> AnyView {
        let draw = |entry: &Entry| match &*entry.step {
            Step::Image(step) => {
                drawing::image_step(step, step.telegrams.iter().map(drawing::rebuilt).collect())
            }
            Step::Line(record) => drawing::line_step(record),
        };
        let keys = move || self.history.read().entries.iter().map(|entry| entry.key).collect();
        let row = move |key| {
            self.history.read_untracked().entries.iter().rfind(|entry| entry.key == key).map(draw)
        };
        view! {
            <div class="cp-sequence both-sides">
                {drawing::heads(true)}
                <section class="scrollback" tabindex="0" aria-label=tr!("Handshake", "Handshake")>
                    <div><ol>{keyed(keys, row)}</ol></div>
                </section>
            </div>
        }
        .into_any()
    }
}

use std::time::Duration;

use baudwerk::job::{Job, ReadImage, ReadJob, Report};
use baudwerk::protocol::modbus::{
    ByteOrder, Exchange, Format, Outcome, Query, Request, RequestError, Span, Table, Timing, Unit,
};
use baudwerk::text::parse_number;

use super::consequence::consequence;
use super::function_form::FunctionForm;
use super::result::Statistics;
use crate::connection::{Connection, Runner};
use crate::link::{Page, Router};
use crate::prelude::*;
use crate::ui::{Field, Questions, focus_mistake};

pub const READINGS_PANEL: usize = 1;

#[derive(Clone, Copy)]
pub struct ModbusState {
    pub unit: Field<Unit>,
    pub table: Field<Table>,
    pub address: Field<u16>,
    pub count: Field<u32>,
    pub interval: Field<u32>,
    pub timeout: Field<u32>,
    pub retries: Field<u8>,
    pub format: Field<Format>,
    pub order: Field<ByteOrder>,
    /// Whether single values are written with function 15 or 16, for devices that lack 5 and 6.
    pub write_as_block: Field<bool>,
    pub function: FunctionForm,
    pub reader: Runner,
    pub sender: Runner,
    /// The job whose values are shown.
    pub shown_job: RwSignal<Option<ReadJob>>,
    pub image: RwSignal<Option<ReadImage>>,
    /// Whether the values were read over the connection that is open now.
    pub image_is_current: RwSignal<bool>,
    pub result: RwSignal<Option<Exchange>>,
    /// The last single request, which a poll's results would otherwise sweep away.
    pub last_sent: RwSignal<Option<Exchange>>,
    pub statistics: RwSignal<Statistics>,
    /// Offsets into the image.
    pub selected: RwSignal<Option<usize>>,
    pub editing: RwSignal<Option<usize>>,
    pub side_panel: RwSignal<usize>,
    connection: Connection,
    questions: Questions,
}

impl ModbusState {
    pub fn new() -> Self {
        let state = Self {
            unit: Field::parsed("1"),
            table: Field::parsed("holding"),
            address: Field::new("0", |text| parse_number(text, 0..=u16::MAX)),
            count: Field::new("10", |text| parse_number(text, 1..=0x1_0000)),
            interval: Field::new("500", |text| parse_number(text, 0..=3_600_000)),
            timeout: Field::new("1000", |text| parse_number(text, 1..=60_000)),
            retries: Field::new("0", |text| parse_number(text, 0..=10)),
            format: Field::parsed("u16"),
            order: Field::parsed("ABCD"),
            write_as_block: Field::new("single", |key| Ok(key == "block")),
            function: FunctionForm::new(),
            reader: Runner::new(),
            sender: Runner::new(),
            shown_job: RwSignal::new(None),
            image: RwSignal::new(None),
            image_is_current: RwSignal::new(false),
            result: RwSignal::new(None),
            last_sent: RwSignal::new(None),
            statistics: RwSignal::default(),
            selected: RwSignal::new(None),
            editing: RwSignal::new(None),
            side_panel: RwSignal::new(0),
            connection: expect_context(),
            questions: expect_context(),
        };
        expect_context::<Router>().bind(
            Some(Page::Modbus),
            &[
                ("unit", state.unit.text),
                ("table", state.table.text),
                ("address", state.address.text),
                ("count", state.count.text),
                ("interval", state.interval.text),
                ("timeout", state.timeout.text),
                ("retries", state.retries.text),
                ("format", state.format.text),
                ("order", state.order.text),
            ],
        );
        effect(move || {
            if !state.connection.is_open() {
                state.image_is_current.set(false);
            }
        });
        state
    }

    pub fn span(self) -> Option<Result<Span, RequestError>> {
        Some(Span::new(self.table.get()?, self.address.get()?, self.count.get()?))
    }

    pub fn timing(self) -> Option<Timing> {
        Some(Timing::new(Duration::from_millis(self.timeout.get()?.into()), self.retries.get()?))
    }

    /// The format in force. Bits have only one.
    pub fn shown_format(self) -> Format {
        let holds_bits = self.shown_job.get().is_some_and(|job| job.span.table().holds_bits());
        self.format.get().filter(|_| !holds_bits).unwrap_or_default()
    }

    pub fn is_polling(self) -> bool {
        self.reader.is_running() && self.shown_job.get().is_some_and(|job| job.interval.is_some())
    }

    pub fn read(self, repeat: bool) {
        match self.read_job(repeat) {
            Some(job) => self.start_reading(job),
            None => focus_mistake(),
        }
    }

    /// Sends one request, after asking if it is a broadcast or a reset.
    pub fn send(self, query: Query) {
        let on_report = move |report| {
            if let Report::Exchange(exchange) = report {
                self.on_sent(exchange);
            }
        };
        let would_be_sent = self.connection.writes_allowed.get() && self.connection.is_open();
        if query.needs_confirmation() && would_be_sent {
            self.questions.ask(
                tr!("Send this?", "Wirklich senden?"),
                consequence(&query),
                move |confirmed| {
                    if confirmed && self.sender.start_confirmed(Job::Send(query.clone()), on_report)
                    {
                        self.result.set(None);
                    }
                },
            );
        } else if self.sender.start(Job::Send(query), on_report) {
            self.result.set(None);
        }
    }

    fn read_job(self, repeat: bool) -> Option<ReadJob> {
        let mut job = ReadJob::new(self.unit.get()?, self.span()?.ok()?, self.timing()?);
        let interval = Duration::from_millis(self.interval.get()?.into());
        job.interval = repeat.then_some(interval);
        job.value_width =
            if job.span.table().holds_bits() { 1 } else { self.format.get()?.registers() as u8 };
        Some(job)
    }

    fn start_reading(self, job: ReadJob) {
        self.reader.discard();
        if !self.reader.start(Job::Read(job), move |report| self.on_read(report, true)) {
            return;
        }
        if self.shown_job.get().is_none_or(|shown| (shown.unit, shown.span) != (job.unit, job.span))
        {
            self.image.set(Some(ReadImage::new(job.unit, job.span)));
            self.selected.set(None);
            self.editing.set(None);
        } else if !self.image_is_current.get() {
            self.mark_stale(job.span.first(), job.span.count());
        }
        self.image_is_current.set(true);
        self.shown_job.set(Some(job));
        self.result.set(None);
        self.last_sent.set(None);
        self.statistics.set(Statistics::default());
        if job.interval.is_some() {
            self.reader.show_as(|| tr!("Polling", "Zyklische Abfrage"));
            self.reader.resume_with(move || self.start_reading(job));
        }
    }

    fn on_read(self, report: Report, show_success: bool) {
        let Report::Exchange(exchange) = report else { return };
        self.statistics.write().add(&exchange);
        let verdict = self.image.write().as_mut().and_then(|image| {
            image.absorb(&exchange);
            image.verdict().cloned()
        });
        if let Some(verdict) = verdict.filter(|verdict| show_success || !verdict.succeeded()) {
            self.result.set(Some(verdict));
        }
    }

    fn on_sent(self, exchange: Exchange) {
        self.statistics.write().add(&exchange);
        if !matches!(exchange.outcome, Outcome::Refused(_)) {
            self.refresh_after(&exchange);
        }
        self.result.set(Some(exchange.clone()));
        self.last_sent.set(Some(exchange));
    }

    /// Shown values that a write may have changed are stale until they have been read back.
    fn refresh_after(self, exchange: &Exchange) {
        let Some(mut job) = self.shown_job.get() else { return };
        let Some((table, address, count)) = written_by(&exchange.query.request) else { return };
        if table != job.span.table() || ![job.unit, Unit::BROADCAST].contains(&exchange.query.unit)
        {
            return;
        }
        let overlaps = self.mark_stale(address, count);
        if overlaps && matches!(exchange.outcome, Outcome::Answered(_)) && !self.is_polling() {
            job.interval = None;
            self.reader.discard();
            self.shown_job.set(Some(job));
            self.reader.start(Job::Read(job), move |report| self.on_read(report, false));
        }
    }

    /// Returns whether any of these addresses is shown.
    fn mark_stale(self, address: u16, count: usize) -> bool {
        self.image.write().as_mut().is_some_and(|image| {
            let first = usize::from(image.span().first());
            let start = usize::from(address).saturating_sub(first);
            let end =
                (usize::from(address) + count).saturating_sub(first).min(image.span().count());
            image.mark_stale(start, end.saturating_sub(start));
            start < end
        })
    }
}

fn written_by(request: &Request) -> Option<(Table, u16, usize)> {
    Some(match request {
        Request::WriteCoil { address, .. } => (Table::Coils, *address, 1),
        Request::WriteCoils { address, values } => (Table::Coils, *address, values.len()),
        Request::WriteRegister { address, .. } | Request::MaskWrite { address, .. } => {
            (Table::Holding, *address, 1)
        }
        Request::WriteRegisters { address, values }
        | Request::ReadWrite { write_address: address, values, .. } => {
            (Table::Holding, *address, values.len())
        }
        Request::Raw(pdu) => match Request::decode(pdu).ok()? {
            Request::Raw(_) => return None,
            known => return written_by(&known),
        },
        _ => return None,
    })
}

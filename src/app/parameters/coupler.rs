//! The wanted settings of a Fieldbus Box or BK7300.

use baudwerk::device::{Coupler, CouplerSettings, PartialFrame, Plan, Remark, Setting};
use baudwerk::line::Baud;
use baudwerk::protocol::modbus::{Mode, Unit};
use baudwerk::text::parse_number;

use super::check::LiveCheck;
use super::present::PresentForm;
use super::{NewLine, columns, plain, steps, tables};
use crate::addressing::demo_panels;
use crate::language::words;
use crate::prelude::*;
use crate::ui::{Field, mode_options, optional};

#[derive(Clone, Copy)]
pub struct CouplerForm {
    line: NewLine,
    mode: Field<Mode>,
    pub(super) watchdog: Field<Option<u16>>,
    end_of_frame: Field<Option<u8>>,
    pub(super) address: Field<Unit>,
    pub(super) may_reset: RwSignal<bool>,
    pub present: PresentForm,
    pub(super) check: LiveCheck,
}

pub fn watchdog_field(initial: &str) -> Field<Option<u16>> {
    Field::new(initial, |text| optional(text, |text| parse_number(text, 0..=u16::MAX)))
}

pub fn end_of_frame_field(initial: &str) -> Field<Option<u8>> {
    Field::new(initial, |text| optional(text, |text| parse_number(text, 0..=9)))
}

pub fn baud_rates(coupler: Coupler) -> Vec<Baud> {
    let rate = |setting| if let Setting::Baud(baud) = setting { Some(baud) } else { None };
    coupler.codes().iter().rev().filter_map(|step| rate(step.setting)).collect()
}

impl CouplerForm {
    pub(super) fn new(line: NewLine) -> Self {
        Self {
            line,
            mode: Field::parsed("rtu"),
            watchdog: watchdog_field(""),
            end_of_frame: end_of_frame_field(""),
            address: Field::parsed("11"),
            may_reset: RwSignal::new(true),
            present: PresentForm::new(),
            check: LiveCheck::new(),
        }
    }

    pub(super) fn link_keys(self) -> Vec<(&'static str, RwSignal<String>)> {
        let own = [
            ("new_mode", self.mode.text),
            ("new_watchdog", self.watchdog.text),
            ("new_end_of_frame", self.end_of_frame.text),
            ("new_address", self.address.text),
        ];
        own.into_iter().chain(self.present.link_keys()).collect()
    }

    pub(super) fn wanted(self, coupler: Coupler) -> Option<CouplerSettings> {
        let mut wanted = CouplerSettings::default();
        wanted.baud = Some(self.line.baud.get()?);
        wanted.frame = Some(self.line.frame.get()?.into());
        wanted.mode = Some(self.mode.get()?);
        wanted.watchdog = self.watchdog.get()?;
        if coupler == Coupler::Bk7300 {
            wanted.end_of_frame = self.end_of_frame.get()?;
        }
        Some(wanted)
    }

    /// `None` while a field cannot be read.
    pub(super) fn plan(self, coupler: Coupler, may_reset: bool) -> Option<Result<Plan, Remark>> {
        Some(coupler.plan(&self.present.settings(coupler)?, &self.wanted(coupler)?, may_reset))
    }

    pub(super) fn fields(self, coupler: Coupler) -> AnyView {
        // What the planner has against one setting on its own belongs at that setting's field.
        let objection = move |fill: fn(Self, &mut CouplerSettings)| {
            Signal::derive(move || {
                let mut wanted = CouplerSettings::default();
                fill(self, &mut wanted);
                coupler.plan(&CouplerSettings::default(), &wanted, false).err().map(|it| words(&it))
            })
        };
        let baud = objection(|form, wanted| wanted.baud = form.line.baud.get());
        let frame = objection(|form, wanted| wanted.frame = form.line.frame.get().map(Into::into));
        let time = objection(|form, wanted| wanted.watchdog = form.watchdog.get().flatten());
        let time = Signal::derive(move || {
            time.get().map(|_| tr!("No code gives this.", "Dafür gibt es keinen Code."))
        });
        let address = Signal::derive(move || {
            coupler.switches_for(self.address.get()?).err().map(|fault| words(&fault))
        });
        let frames = PartialFrame::all().into_iter().filter_map(PartialFrame::whole);
        let [baud_label, frame_label] = NewLine::labels();
        let unchanged = || tr!("unchanged", "unverändert");
        let mut fields = vec![
            self.line.baud.labelled(baud_label).also(baud).select(plain(baud_rates(coupler))),
            self.line.frame.labelled(frame_label).also(frame).select(plain(frames)),
            self.mode.labelled(tr!("New mode", "Neuer Modus")).select(mode_options()),
            self.watchdog
                .labelled(tr!("New watchdog (ms)", "Neuer Watchdog (ms)"))
                .width("roomy")
                .placeholder(unchanged())
                .also(time)
                .text_box(),
        ];
        if coupler == Coupler::Bk7300 {
            let control =
                self.end_of_frame.labelled(tr!("New end of frame", "Neues Telegrammende"));
            fields.push(control.width("roomy").placeholder(unchanged()).text_box());
        }
        fields.push(
            self.address.labelled(tr!("Final address", "Zieladresse")).also(address).text_box(),
        );
        fields.into_any()
    }

    pub(super) fn results(self, coupler: Coupler) -> AnyView {
        let plan = Memo::new(move || self.plan(coupler, self.may_reset.get()));
        let mut left = vec![steps::steps(self, coupler, plan)];
        let mut right = vec![demo_panels(Some(coupler)), self.present.view(coupler, self.address)];
        if coupler == Coupler::B730 {
            left.push(tables::table_100(self, plan));
            right.push(tables::table_100_reader(self.present));
        } else {
            left.push(tables::flash_reader(self.present));
        }
        right.push(tables::switch_table(coupler));
        columns(left, right)
    }
}

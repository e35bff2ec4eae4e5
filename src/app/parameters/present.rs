//! What is known about a coupler's present settings, and where that comes from.

use baudwerk::device::{
    Coupler, CouplerSettings, FlashParameter, PartialFrame, Position, Remark, Table100,
};
use baudwerk::job::Find;
use baudwerk::line::Baud;
use baudwerk::protocol::modbus::{Mode, Unit};
use baudwerk::text::parse_number;

use super::coupler::{baud_rates, end_of_frame_field, watchdog_field};
use super::plain;
use crate::connection::Connection;
use crate::prelude::*;
use crate::scan::ScanState;
use crate::ui::{Field, button, card, mode_options, optional};

/// An empty field is an unknown setting.
#[derive(Clone, Copy)]
pub struct PresentForm {
    baud: Field<Option<Baud>>,
    frame: Field<Option<PartialFrame>>,
    mode: Field<Option<Mode>>,
    watchdog: Field<Option<u16>>,
    end_of_frame: Field<Option<u8>>,
    pub(super) typed_words: Field<String>,
    pub(super) flashes: [Field<Option<u8>>; FlashParameter::ALL.len()],
}

impl PresentForm {
    pub(super) fn new() -> Self {
        let count = |_| Field::new("", |text| optional(text, |text| parse_number(text, 0..=99)));
        let form = Self {
            baud: Field::new("", |text| optional(text, str::parse)),
            frame: Field::new("", |text| optional(text, str::parse)),
            mode: Field::new("", |text| optional(text, str::parse)),
            watchdog: watchdog_field(""),
            end_of_frame: end_of_frame_field(""),
            typed_words: Field::verbatim(""),
            flashes: std::array::from_fn(count),
        };
        form.take(CouplerSettings::factory());
        form
    }

    pub(super) fn link_keys(self) -> [(&'static str, RwSignal<String>); 5] {
        [
            ("old_baud", self.baud.text),
            ("old_frame", self.frame.text),
            ("old_mode", self.mode.text),
            ("old_watchdog", self.watchdog.text),
            ("old_end_of_frame", self.end_of_frame.text),
        ]
    }

    pub fn take(self, settings: CouplerSettings) {
        let texts = [
            settings.baud.map(|baud| baud.to_string()),
            settings.frame.map(|frame| frame.to_string()),
            settings.mode.map(|mode| mode.key().to_owned()),
            settings.watchdog.map(|time| time.to_string()),
            settings.end_of_frame.map(|time| time.to_string()),
        ];
        for ((_, field), text) in self.link_keys().into_iter().zip(texts) {
            field.set(text.unwrap_or_default());
        }
    }

    /// The rate, frame and mode, with a question mark for each that is unknown.
    pub(super) fn line_words(self) -> String {
        let known =
            |text: String| if text.is_empty() { "?".into() } else { text.to_ascii_uppercase() };
        [self.baud.text, self.frame.text, self.mode.text].map(|text| known(text.get())).join(" ")
    }

    /// Takes registers 0 to 3 of a Box. An invalid code leaves the form as it is.
    pub fn take_table_100(self, words: [u16; 4]) -> Result<(), Remark> {
        Table100(words).settings().map(|settings| self.take(settings))
    }

    pub(super) fn settings(self, coupler: Coupler) -> Option<CouplerSettings> {
        let mut settings = CouplerSettings::default();
        settings.baud = self.baud.get()?;
        settings.frame = self.frame.get()?;
        settings.mode = self.mode.get()?;
        settings.watchdog = self.watchdog.get()?;
        if coupler == Coupler::Bk7300 {
            settings.end_of_frame = self.end_of_frame.get()?;
        }
        Some(settings)
    }

    pub(super) fn view(self, coupler: Coupler, address: Field<Unit>) -> AnyView {
        let finds = expect_context::<ScanState>().finds;
        let unknown = || tr!("unknown", "unbekannt");
        let or_unknown = |options: Vec<_>| [vec![(String::new(), unknown())], options].concat();
        let frames = PartialFrame::all().into_iter().map(|frame| {
            (
                frame.to_string(),
                format!("{frame}{}", if frame.whole().is_some() { "" } else { "?" }),
            )
        });
        let end_of_frame = (coupler == Coupler::Bk7300).then(|| {
            let control =
                self.end_of_frame.labelled(tr!("End of frame now", "Telegrammende jetzt"));
            control.width("medium").placeholder(unknown()).text_box()
        });
        let scanned = move || {
            let finds = finds.read();
            let fits = |find: &&Find| {
                find.name.as_deref().is_none_or(|name| {
                    Coupler::named(name).map_or(find.is_beckhoff, |named| named == coupler)
                })
            };
            finds.iter().filter(fits).map(|find| self.find_button(find, address)).collect_view()
        };
        let body = view! {
            <div class="row top present">
                {self.baud.labelled(tr!("Rate now", "Baudrate jetzt")).select(or_unknown(plain(baud_rates(coupler))))}
                {self.frame.labelled(tr!("Format now", "Format jetzt")).select(or_unknown(frames.collect()))}
                {self.mode.labelled(tr!("Protocol now", "Modus jetzt")).select(or_unknown(mode_options()))}
                {self.watchdog.labelled(tr!("Watchdog now (ms)", "Watchdog jetzt (ms)")).width("medium").placeholder(unknown()).text_box()}
                {end_of_frame}
            </div>
            <div class="row">
                {button(tr!("As delivered", "Wie geliefert"), "", move || self.take(CouplerSettings::factory()))}
                {button(tr!("All unknown", "Alles unbekannt"), "", move || self.take(CouplerSettings::default()))}
                {self.demo_button(coupler, address)}
                {live(scanned)}
            </div>
            <p class="hint">{tr!(
                "Devices that a scan has found appear here. A scan sees neither stop bits nor watchdog; the steps are right whatever is unknown.",
                "Hier erscheinen die Geräte einer Suche. Sie erkennt weder Stoppbits noch Watchdog; die Schritte stimmen trotz allem, was unbekannt ist.",
            )}</p>
        };
        card(tr!("Present settings", "Jetzige Einstellungen"), body.into_any())
    }

    /// The demo's Box is not as delivered, so steps from the default would not fit it.
    fn demo_button(self, coupler: Coupler, address: Field<Unit>) -> AnyView {
        let connection = expect_context::<Connection>();
        let take = move || {
            let panels = connection.demo_panels.get();
            let Some(panel) = panels.iter().find(|panel| panel.coupler == coupler) else { return };
            let mut settings = CouplerSettings::answering_at(panel.setup);
            settings.frame = Some(panel.setup.line.frame.into());
            self.take(settings);
            if let Some(Position::Address(unit)) = panel.position() {
                address.set(unit);
            }
        };
        let label = || tr!("As the demo device", "Wie das Demo-Gerät");
        live(move || connection.is_demo().then(|| button(label(), "", take)))
    }

    fn find_button(self, find: &Find, address: Field<Unit>) -> AnyView {
        let (unit, setup) = (find.unit, find.setup);
        button(
            tr!("From scan: unit {unit}, {setup}", "Aus Suche: Teilnehmer {unit}, {setup}"),
            "",
            move || {
                self.take(CouplerSettings::answering_at(setup));
                address.set(unit);
            },
        )
    }
}

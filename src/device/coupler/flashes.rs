use super::codes::bk7300_values;
use super::{CouplerSettings, Setting, Switches};
use crate::device::{Remark, remark};
use crate::text::{Label, Language, Worded};

/// A parameter whose value the BK7300 shows by flashing I/O RUN and I/O ERR.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FlashParameter(u8, Label);

impl FlashParameter {
    /// Every parameter, in the order of its switch position.
    pub const ALL: &[Self] = &[
        Self(1, Label("Modbus mode", "Modbus-Modus")),
        Self(2, Label("character frame", "Zeichenformat")),
        Self(3, Label("baud rate", "Baudrate")),
        Self(4, Label("end-of-frame time", "Telegrammende-Zeit")),
        Self(5, Label("watchdog × 100 ms", "Watchdog × 100 ms")),
        Self(6, Label("watchdog × 1000 ms", "Watchdog × 1000 ms")),
    ];

    /// The position in which the coupler shows it.
    pub const fn switches(self) -> Switches {
        Switches::known(self.0)
    }

    /// What `count` flashes mean.
    pub fn read(self, count: u8) -> Result<Setting, Remark> {
        let values = bk7300_values(self.0);
        let found = values.iter().find(|(value, _)| *value == count);
        found.map(|&(_, setting)| setting).ok_or_else(|| {
            let [first, last] = [values.first(), values.last()].map(|end| end.map_or(0, |end| end.0));
            remark!(
                "{count} is not a value of this parameter. Expect {first} to {last} flashes.",
                "{count} ist kein Wert dieses Parameters. Zu erwarten ist {first}- bis {last}-maliges Blinken.",
            )
        })
    }

    /// How often a coupler with `settings` flashes for it.
    pub(crate) fn count(self, settings: &CouplerSettings) -> Option<u8> {
        let digits = settings.watchdog_digits();
        let held = [
            settings.mode.map(Setting::Mode),
            settings.frame.and_then(|frame| frame.whole()).map(Setting::Frame),
            settings.baud.map(Setting::Baud),
            settings.end_of_frame.map(Setting::EndOfFrame),
            digits.map(|(_, tenths)| Setting::WatchdogTenths(tenths)),
            digits.map(|(seconds, _)| Setting::WatchdogSeconds(seconds)),
        ];
        let mut values = bk7300_values(self.0).into_iter();
        values.find(|&(_, setting)| held.contains(&Some(setting))).map(|(value, _)| value)
    }
}

impl Worded for FlashParameter {
    fn words(&self, language: Language) -> String {
        self.1.words(language)
    }
}

impl CouplerSettings {
    /// What is known from these readings alone. The watchdog time needs both its digits.
    pub fn from_flashes(readings: &[Setting]) -> Self {
        let has_seconds = readings.iter().any(|read| matches!(read, Setting::WatchdogSeconds(_)));
        let has_tenths = readings.iter().any(|read| matches!(read, Setting::WatchdogTenths(_)));
        let watchdog = (has_seconds && has_tenths).then_some(0);
        let mut settings = Self { watchdog, ..Self::default() };
        readings.iter().for_each(|&reading| settings.store(reading));
        settings
    }
}

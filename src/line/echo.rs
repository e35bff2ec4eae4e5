use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::text::InputError;

/// Whether the adapter hands back what it sends, as the user has set it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum EchoSetting {
    /// Learn it from the traffic.
    #[default]
    Auto,
    /// It does.
    On,
    /// It does not.
    Off,
}

impl FromStr for EchoSetting {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        match text.trim().to_ascii_lowercase().as_str() {
            "auto" => Ok(Self::Auto),
            "on" => Ok(Self::On),
            "off" => Ok(Self::Off),
            _ => Err(InputError::not_one_of(text, ["auto", "on", "off"])),
        }
    }
}

/// What is known about the adapter's echo, from the setting or from the traffic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum EchoKnowledge {
    /// Nothing yet.
    #[default]
    Unknown,
    /// The last telegram brought nothing back at all. A cable plugged in later may change that.
    NotSeen,
    /// The adapter echoes.
    Present,
    /// The adapter does not echo.
    Absent,
}

/// A port's echo: a setting overrules whatever has been learned.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Echo {
    pub setting: EchoSetting,
    learned: EchoKnowledge,
}

impl Echo {
    pub fn new(setting: EchoSetting) -> Self {
        Self { setting, learned: EchoKnowledge::Unknown }
    }

    pub fn knowledge(self) -> EchoKnowledge {
        match self.setting {
            EchoSetting::Auto => self.learned,
            EchoSetting::On => EchoKnowledge::Present,
            EchoSetting::Off => EchoKnowledge::Absent,
        }
    }

    /// Whether a copy of what was sent can only have come from the other end.
    pub fn is_ruled_out(self) -> bool {
        matches!(self.knowledge(), EchoKnowledge::Absent | EchoKnowledge::NotSeen)
    }

    pub fn learn(&mut self, evidence: EchoKnowledge) {
        if evidence != EchoKnowledge::NotSeen || self.learned == EchoKnowledge::Unknown {
            self.learned = evidence;
        }
    }
}

use std::str::FromStr;

use crate::device::{Coupler, CouplerSettings, Remark};
use crate::line::LineSettings;
use crate::protocol::modbus::{Setup, Unit};
use crate::text::{InputError, Language, Worded, by_key, parse_number, say};

/// What a node is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NodeKind {
    /// A station whose limits are known.
    Coupler(Coupler),
    /// Any other slave.
    Other,
    /// The master, which has no address.
    Master,
    /// A repeater from its own segment to the next. It has no address, and loads both.
    Repeater,
}

impl NodeKind {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::Coupler(Coupler::B730),
        Self::Coupler(Coupler::Bk7300),
        Self::Other,
        Self::Master,
        Self::Repeater,
    ];

    /// Its name in a stored plan.
    pub const fn key(self) -> &'static str {
        match self {
            Self::Coupler(coupler) => coupler.key(),
            Self::Other => "other",
            Self::Master => "master",
            Self::Repeater => "repeater",
        }
    }

    /// Whether it answers to an address.
    pub const fn has_address(self) -> bool {
        matches!(self, Self::Coupler(_) | Self::Other)
    }
}

impl FromStr for NodeKind {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        by_key(text, Self::ALL, Self::key)
    }
}

impl Worded for NodeKind {
    fn words(&self, language: Language) -> String {
        match self {
            Self::Coupler(coupler) => coupler.name().to_owned(),
            Self::Other => say!(language, "Other device", "Anderes Gerät"),
            Self::Master => "Master".to_owned(),
            Self::Repeater => "Repeater".to_owned(),
        }
    }
}

/// One entry of a bus plan.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    pub(super) name: String,
    pub(super) kind: NodeKind,
    pub(super) unit: Option<Unit>,
    pub(super) segment: u8,
    pub(super) setup: Setup,
}

impl Node {
    /// The most characters in a name.
    pub const MAX_NAME: usize = 60;
    /// The highest segment number.
    pub const MAX_SEGMENT: u8 = 9;

    /// A node. A master or repeater drops `unit`; tabs and line breaks in `name` become spaces.
    pub fn new(
        name: &str,
        kind: NodeKind,
        unit: Unit,
        segment: u8,
        setup: Setup,
    ) -> Result<Self, InputError> {
        let name = name.replace(char::is_control, " ").trim().to_owned();
        match name.chars().count() {
            0 => return Err(InputError::Empty),
            1..=Self::MAX_NAME => {}
            _ => return Err(InputError::TooMany(Self::MAX_NAME)),
        }
        let unit = kind.has_address().then(|| parse_number(&unit.to_string(), 1..=u8::MAX));
        let segment = parse_number(&segment.to_string(), 1..=Self::MAX_SEGMENT)?;
        let line = LineSettings::new(setup.line.baud, setup.line.frame);
        let setup = Setup::new(line, setup.mode);
        Ok(Self { name, kind, unit: unit.transpose()?.map(Unit), segment, setup })
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it is.
    pub const fn kind(&self) -> NodeKind {
        self.kind
    }

    /// Its address, if it has one.
    pub const fn unit(&self) -> Option<Unit> {
        self.unit
    }

    /// Its segment, from 1.
    pub const fn segment(&self) -> u8 {
        self.segment
    }

    /// Its baud rate, frame and mode.
    pub const fn setup(&self) -> Setup {
        self.setup
    }

    pub(super) fn loads(&self, segment: u8) -> bool {
        self.segment == segment || self.kind == NodeKind::Repeater && self.segment + 1 == segment
    }

    /// Why this kind of device cannot be set as planned.
    pub(super) fn fault(&self) -> Option<Remark> {
        let NodeKind::Coupler(coupler) = self.kind else { return None };
        let frame = Some(self.setup.line.frame.into());
        let wanted = CouplerSettings { frame, ..CouplerSettings::answering_at(self.setup) };
        let settings = || coupler.plan(&CouplerSettings::factory(), &wanted, false).err();
        coupler.switches_for(self.unit?).err().or_else(settings)
    }
}

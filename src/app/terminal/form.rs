//! The terminal's settings as they stand in the view and in its link.

use std::time::Duration;

use baudwerk::terminal::{
    AsciiEnd, Checksum, Config, Encoding, Framing, Marker, Notation, Priority, Procedure, Recipe,
};
use baudwerk::text::{InputError, parse_number};

use crate::link::{Page, Router};
use crate::prelude::*;
use crate::ui::{Field, choose, optional, parse_on_off};

/// The CP 040's default.
const USUAL_TMO_MS: u16 = 250;
const MAX_INTERVAL_MS: u32 = 86_400_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Protocol {
    Ascii,
    StxEtx,
    /// With or without a BCC.
    P3964(bool),
}

#[derive(Clone, Copy, PartialEq)]
pub enum EndBy {
    Delay,
    Characters,
    Length,
}

#[derive(Clone, Copy)]
pub struct Form {
    pub protocol: Field<Protocol>,
    pub priority: Field<Priority>,
    pub rk512: Field<bool>,
    pub preset: Field<fn(bool) -> Procedure>,
    /// These five are empty for the preset's value.
    pub zvz: Field<Option<u16>>,
    pub qvz: Field<Option<u16>>,
    pub bwz: Field<Option<u16>>,
    pub connections: Field<Option<u8>>,
    pub transmissions: Field<Option<u8>>,
    pub reaction: Field<u16>,
    pub end_by: Field<EndBy>,
    pub terminator: Field<Marker>,
    pub length: Field<u16>,
    pub start: Field<Marker>,
    pub end: Field<Marker>,
    pub tmo: Field<u16>,
    pub zna: Field<u16>,
    pub xon_xoff: Field<bool>,
    pub limit: Field<u16>,
    pub interval: Field<u32>,
    pub input: Field<Notation>,
    pub encoding: Field<Encoding>,
    pub checksum: Field<Checksum>,
    pub ending: Field<&'static [u8]>,
}

impl Form {
    pub fn new() -> Self {
        let time = |text: &str| parse_number(text, 0..=u16::MAX);
        let positive = |text: &str| parse_number(text, 1..=u16::MAX);
        let optional_wait = |text: &str| optional(text, |text| parse_number(text, 1..=u16::MAX));
        let attempts = |text: &str| optional(text, |text| parse_number(text, 1..=u8::MAX));
        let form = Self {
            protocol: Field::new("ascii", |text| {
                let (plain, checked) = (Protocol::P3964(false), Protocol::P3964(true));
                choose(
                    text,
                    &[
                        ("ascii", Protocol::Ascii),
                        ("stx-etx", Protocol::StxEtx),
                        ("3964", plain),
                        ("3964r", checked),
                    ],
                )
            }),
            priority: Field::new("low", |text| {
                choose(text, &[("low", Priority::Low), ("high", Priority::High)])
            }),
            rk512: Field::new("off", parse_on_off),
            preset: Field::new("siemens", |text| {
                choose::<fn(bool) -> Procedure>(
                    text,
                    &[("siemens", Procedure::siemens), ("cp040", Procedure::cp040)],
                )
            }),
            zvz: Field::new("", |text| optional(text, |text| parse_number(text, 0..=u16::MAX))),
            qvz: Field::new("", optional_wait),
            bwz: Field::new("", optional_wait),
            connections: Field::new("", attempts),
            transmissions: Field::new("", attempts),
            reaction: Field::new("5000", positive),
            end_by: Field::new("delay", |text| {
                choose(
                    text,
                    &[
                        ("delay", EndBy::Delay),
                        ("characters", EndBy::Characters),
                        ("length", EndBy::Length),
                    ],
                )
            }),
            terminator: Field::parsed("0D0A"),
            length: Field::new("16", positive),
            start: Field::parsed("02"),
            end: Field::parsed("03"),
            tmo: Field::new(&USUAL_TMO_MS.to_string(), time),
            zna: Field::new("0", time),
            xon_xoff: Field::new("off", parse_on_off),
            limit: Field::new(&Config::USUAL_LIMIT.to_string(), positive),
            interval: Field::new("1000", |text| parse_number(text, 0..=MAX_INTERVAL_MS)),
            input: Field::new("text", parse_notation),
            encoding: Field::new("utf-8", parse_encoding),
            checksum: Field::new("none", parse_checksum),
            ending: Field::new("none", parse_ending),
        };
        let router = expect_context::<Router>();
        router.bind(
            Some(Page::Terminal),
            &[("protocol", form.protocol.text), ("priority", form.priority.text)],
        );
        router.bind(Some(Page::Terminal), &form.recipe_keys());
        router.bind(Some(Page::Terminal), &form.setting_keys());
        form
    }

    /// `None` while a setting that the protocol needs is wrong.
    pub fn config(self) -> Option<Config> {
        let framing = match self.protocol.get()? {
            Protocol::Ascii => {
                let end = match self.end_by.get()? {
                    EndBy::Delay => AsciiEnd::Delay,
                    EndBy::Characters => AsciiEnd::Characters(self.terminator.get()?),
                    EndBy::Length => AsciiEnd::Length(self.length.get()?),
                };
                Framing::Ascii { end, character_delay: millis(self.zvz.get()?.unwrap_or(0)) }
            }
            Protocol::StxEtx => Framing::StxEtx {
                start: self.start.get()?,
                end: self.end.get()?,
                timeout: millis(self.tmo.get()?),
            },
            Protocol::P3964(block_check) if self.rk512.get()? => {
                Framing::Rk512(self.procedure(block_check)?, millis(self.reaction.get()?))
            }
            Protocol::P3964(block_check) => Framing::P3964(self.procedure(block_check)?),
        };
        let mut config = Config::new(framing);
        config.pause = millis(self.zna.get()?);
        config.limit = self.limit.get()?;
        config.xon_xoff = config.procedure().is_none() && self.xon_xoff.get()?;
        Some(config)
    }

    pub fn is_3964(self) -> bool {
        matches!(self.protocol.get(), Some(Protocol::P3964(_)))
    }

    pub fn is_rk512(self) -> bool {
        self.is_3964() && self.rk512.get() == Some(true)
    }

    pub fn recipe(self) -> Option<Recipe> {
        recipe_of(&self.recipe_options()).ok()
    }

    /// The choices under which a message is typed, as in a link.
    pub fn recipe_options(self) -> String {
        self.recipe_keys().map(|(key, text)| format!("{key}={}", text.get())).join("&")
    }

    pub fn adopt_recipe(self, options: &str) {
        for (key, text) in self.recipe_keys() {
            pairs(options)
                .filter(|pair| pair.0 == key)
                .for_each(|(_, value)| text.set(value.into()));
        }
    }

    fn procedure(self, block_check: bool) -> Option<Procedure> {
        let mut set = self.preset.get()?(block_check);
        set.priority = self.priority.get()?;
        set.character_delay = self.zvz.get()?.map_or(set.character_delay, millis);
        set.acknowledgement_delay = self.qvz.get()?.map_or(set.acknowledgement_delay, millis);
        set.block_wait = self.bwz.get()?.map_or(set.block_wait, millis);
        set.connection_attempts = self.connections.get()?.unwrap_or(set.connection_attempts);
        set.transmission_attempts = self.transmissions.get()?.unwrap_or(set.transmission_attempts);
        Some(set)
    }

    fn recipe_keys(self) -> [(&'static str, RwSignal<String>); 4] {
        [
            ("input", self.input.text),
            ("encoding", self.encoding.text),
            ("checksum", self.checksum.text),
            ("ending", self.ending.text),
        ]
    }

    fn setting_keys(self) -> [(&'static str, RwSignal<String>); 18] {
        [
            ("interval", self.interval.text),
            ("limit", self.limit.text),
            ("zna", self.zna.text),
            ("zvz", self.zvz.text),
            ("xonxoff", self.xon_xoff.text),
            ("end_by", self.end_by.text),
            ("terminator", self.terminator.text),
            ("length", self.length.text),
            ("start", self.start.text),
            ("end", self.end.text),
            ("tmo", self.tmo.text),
            ("preset", self.preset.text),
            ("qvz", self.qvz.text),
            ("bwz", self.bwz.text),
            ("connections", self.connections.text),
            ("transmissions", self.transmissions.text),
            ("rk512", self.rk512.text),
            ("reaction", self.reaction.text),
        ]
    }
}

/// Reads [`Form::recipe_options`].
pub fn recipe_of(options: &str) -> Result<Recipe, InputError> {
    let mut recipe = Recipe::default();
    for (key, value) in pairs(options) {
        match key {
            "input" => recipe.notation = parse_notation(value)?,
            "encoding" => recipe.encoding = parse_encoding(value)?,
            "checksum" => recipe.checksum = parse_checksum(value)?,
            "ending" => recipe.line_ending = parse_ending(value)?.to_vec(),
            _ => {
                return Err(InputError::not_one_of(
                    key,
                    ["input", "encoding", "checksum", "ending"],
                ));
            }
        }
    }
    Ok(recipe)
}

fn pairs(options: &str) -> impl Iterator<Item = (&str, &str)> {
    options.split('&').filter_map(|pair| pair.split_once('='))
}

fn millis(count: u16) -> Duration {
    Duration::from_millis(count.into())
}

fn parse_notation(text: &str) -> Result<Notation, InputError> {
    choose(text, &[("text", Notation::Text), ("hex", Notation::Hex)])
}

fn parse_encoding(text: &str) -> Result<Encoding, InputError> {
    choose(
        text,
        &[("utf-8", Encoding::Utf8), ("latin-1", Encoding::Latin1), ("7-bit", Encoding::SevenBit)],
    )
}

fn parse_checksum(text: &str) -> Result<Checksum, InputError> {
    use Checksum::{Crc16, Lrc, Sum, Xor};
    choose(
        text,
        &[("none", Checksum::None), ("xor", Xor), ("sum", Sum), ("lrc", Lrc), ("crc-16", Crc16)],
    )
}

fn parse_ending(text: &str) -> Result<&'static [u8], InputError> {
    choose::<&[u8]>(text, &[("none", b""), ("cr", b"\r"), ("lf", b"\n"), ("crlf", b"\r\n")])
}

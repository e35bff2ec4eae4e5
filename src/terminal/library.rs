//! Named telegrams, and the text in which they are stored.

const HEADER: &str = "baudwerk-telegrams 1";

/// A telegram as it was typed, with the choices that it was typed under.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NamedTelegram {
    /// Its name.
    pub name: String,
    /// The choices, as in a link: `input=hex&checksum=xor`.
    pub options: String,
    /// What was typed.
    pub typed: String,
}

impl NamedTelegram {
    /// A named telegram. Characters that the stored form cannot hold become spaces.
    pub fn new(name: &str, options: &str, typed: &str) -> Self {
        let cell = |text: &str| text.replace(char::is_control, " ").trim().to_owned();
        Self { name: cell(name), options: cell(options), typed: typed.replace(['\r', '\n'], " ") }
    }
}

/// Named telegrams, in the order in which they were added.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Library {
    telegrams: Vec<NamedTelegram>,
    /// Lines that mean nothing to this release. They are written back as they were.
    foreign: Vec<String>,
}

impl Library {
    /// The most telegrams that can be added.
    pub const CAPACITY: usize = 200;

    /// Reads the stored form. `None` if it is of another version, and so must not be overwritten.
    pub fn parse(text: &str) -> Option<Self> {
        let mut lines = text.lines();
        let mut library = lines.next().is_none_or(|first| first == HEADER).then(Self::default)?;
        for line in lines {
            match line.splitn(3, '\t').collect::<Vec<_>>()[..] {
                [name, options, typed] => {
                    library.telegrams.push(NamedTelegram::new(name, options, typed))
                }
                _ => library.foreign.push(line.to_owned()),
            }
        }
        Some(library)
    }

    /// The stored form: a header, then name, options and typed text, tab-separated, one to a line.
    pub fn to_text(&self) -> String {
        let line =
            |NamedTelegram { name, options, typed }: &_| format!("{name}\t{options}\t{typed}");
        let lines = self.telegrams.iter().map(line).chain(self.foreign.iter().cloned());
        lines.fold(format!("{HEADER}\n"), |text, line| text + &line + "\n")
    }

    /// The telegrams.
    pub fn telegrams(&self) -> &[NamedTelegram] {
        &self.telegrams
    }

    /// Adds a telegram, or replaces the one of that name. Returns whether there was room.
    #[must_use]
    pub fn put(&mut self, telegram: NamedTelegram) -> bool {
        match self.telegrams.iter().position(|known| known.name == telegram.name) {
            Some(place) => self.telegrams[place] = telegram,
            None if self.telegrams.len() >= Self::CAPACITY => return false,
            None => self.telegrams.push(telegram),
        }
        true
    }

    /// Removes the telegram of that name.
    pub fn remove(&mut self, name: &str) {
        self.telegrams.retain(|telegram| telegram.name != name);
    }
}

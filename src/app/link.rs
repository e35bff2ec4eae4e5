//! Links of the form `#/VIEW?key=value`. A link fills in forms, and forms keep the link up to date.

use leptos::ev;
use wasm_bindgen::JsValue;

use crate::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Page {
    Home,
    Modbus,
    Scan,
    Addressing,
    Parameters,
    Station,
    Terminal,
    Simulator,
    Monitor,
    Cp040,
    Map,
    Project,
}

impl Page {
    pub const ALL: &[Self] = &[
        Self::Home,
        Self::Modbus,
        Self::Scan,
        Self::Addressing,
        Self::Parameters,
        Self::Station,
        Self::Terminal,
        Self::Simulator,
        Self::Monitor,
        Self::Cp040,
        Self::Map,
        Self::Project,
    ];

    pub fn key(self) -> &'static str {
        match self {
            Self::Home => "",
            Self::Modbus => "modbus",
            Self::Scan => "scan",
            Self::Addressing => "addressing",
            Self::Parameters => "parameters",
            Self::Station => "station",
            Self::Terminal => "terminal",
            Self::Simulator => "simulator",
            Self::Monitor => "monitor",
            Self::Cp040 => "cp040",
            Self::Map => "map",
            Self::Project => "project",
        }
    }

    pub fn title(self) -> String {
        match self {
            Self::Home => tr!("Start", "Start"),
            Self::Modbus => tr!("Modbus", "Modbus"),
            Self::Scan => tr!("Scan", "Suche"),
            Self::Addressing => tr!("Addressing", "Adressierung"),
            Self::Parameters => tr!("Parameters", "Parameter"),
            Self::Station => tr!("Station", "Station"),
            Self::Terminal => tr!("Terminal", "Terminal"),
            Self::Simulator => tr!("Simulator", "Simulator"),
            Self::Monitor => tr!("Monitor", "Monitor"),
            Self::Cp040 => tr!("CP 040", "CP 040"),
            Self::Map => tr!("Register map", "Registerliste"),
            Self::Project => tr!("Project", "Projekt"),
        }
    }
}

#[derive(Clone, Copy)]
struct Binding {
    /// `None` for the line's keys, which every view takes.
    page: Option<Page>,
    key: &'static str,
    text: RwSignal<String>,
    default: StoredValue<String>,
}

#[derive(Clone, Copy)]
pub struct Router {
    pub page: RwSignal<Page>,
    /// Parts of the last link that mean nothing here.
    pub ignored: RwSignal<Vec<String>>,
    /// Fires after a link has filled in its form.
    pub followed: Trigger,
    bindings: StoredValue<Vec<Binding>>,
}

impl Router {
    pub fn new() -> Self {
        Self {
            page: RwSignal::new(Page::Home),
            ignored: RwSignal::default(),
            followed: Trigger::new(),
            bindings: StoredValue::default(),
        }
    }

    pub fn bind(self, page: Option<Page>, keys: &[(&'static str, RwSignal<String>)]) {
        let bindings = keys.iter().map(|&(key, text)| Binding {
            page,
            key,
            text,
            default: StoredValue::new(text.get_untracked()),
        });
        self.bindings.write_value().extend(bindings);
    }

    /// Call once, after every form is bound.
    pub fn start(self) {
        self.follow();
        window_event_listener(ev::hashchange, move |_| self.follow());
        effect(move || {
            self.followed.track();
            let link = self.present_link();
            if self.page.get() != Page::Home
                && let Ok(history) = window().history()
            {
                let _ = history.replace_state_with_url(&JsValue::NULL, "", Some(&link));
            }
        });
    }

    pub fn go(self, page: Page) {
        let _ = window().location().set_hash(&format!("/{}", page.key()));
        // At once, or a form that has just changed would write its own link over this one.
        self.follow();
    }

    pub fn link_has_keys() -> bool {
        hash().contains('=')
    }

    fn bindings_of(self, page: Page) -> Vec<Binding> {
        let applies = |binding: &&Binding| binding.page.is_none_or(|own| own == page);
        self.bindings.read_value().iter().filter(applies).copied().collect()
    }

    fn follow(self) {
        let hash = hash();
        let (name, query) = hash.split_once('?').unwrap_or((&hash, ""));
        let name = name.trim_matches(['#', '/']);
        let page = Page::ALL.iter().copied().find(|page| page.key().eq_ignore_ascii_case(name));
        let mut ignored = Vec::from_iter(page.is_none().then(|| name.to_owned()));
        let page = page.unwrap_or(Page::Home);
        let bindings = self.bindings_of(page);
        // A link with keys describes its whole form. The line stays as it is unless the link names it.
        for binding in bindings.iter().filter(|binding| binding.page.is_some() && !query.is_empty())
        {
            binding.text.set(binding.default.get_value());
        }
        for pair in query.split('&').filter(|pair| !pair.is_empty()) {
            let (key, value) = pair.split_once('=').unwrap_or((pair, ""));
            match bindings.iter().find(|binding| binding.key == key) {
                Some(binding) => binding.text.set(decode(value)),
                None => ignored.push(decode(key)),
            }
        }
        self.ignored.set(ignored);
        if self.page.get_untracked() != page {
            self.page.set(page);
        }
        self.followed.notify();
    }

    fn present_link(self) -> String {
        let page = self.page.get();
        let pair = |binding: &Binding| {
            let value = String::from(js_sys::encode_uri_component(&binding.text.get()));
            format!("{}={}", binding.key, value.replace("%2C", ","))
        };
        let pairs: Vec<String> = self.bindings_of(page).iter().map(pair).collect();
        format!("#/{}?{}", page.key(), pairs.join("&"))
    }
}

fn hash() -> String {
    window().location().hash().unwrap_or_default()
}

fn decode(text: &str) -> String {
    js_sys::decode_uri_component(text).map_or_else(|_| text.to_owned(), String::from)
}

//! The Terminal view: ASCII, STX/ETX, 3964(R) and RK512.

mod composer;
mod file;
mod form;
mod ladder;
mod log;
mod received;
mod rk512;
mod rules;
mod saved;
mod session;
mod settings;
mod status;
mod tunnel;

use crate::link::Router;
use crate::prelude::*;
use crate::ui::{Field, tabs};
use form::Form;
use session::Session;

const SETTINGS_PANEL: usize = 0;
const SAVED_PANEL: usize = 1;
const RULES_PANEL: usize = 2;
const FILE_PANEL: usize = 3;
const LADDER_PANEL: usize = 4;
const RK512_PANEL: usize = 5;

#[derive(Clone, Copy)]
pub struct TerminalState {
    form: Form,
    session: Session,
    composer: composer::Composer,
    saved: saved::Saved,
    rules: rules::Rules,
    chosen: file::ChosenFile,
    rk512: rk512::Rk512Form,
    /// `both`, `text` or `hex`.
    display: Field<()>,
    panel: RwSignal<usize>,
    /// The last panel that the protocol has, which is also the one that matters most for it.
    last_panel: Memo<usize>,
}

impl TerminalState {
    pub fn new() -> Self {
        let (form, router) = (Form::new(), expect_context::<Router>());
        let panel = RwSignal::new(SETTINGS_PANEL);
        let last_panel = Memo::new(move || match (form.is_rk512(), form.is_3964()) {
            (true, _) => RK512_PANEL,
            (_, true) => LADDER_PANEL,
            _ => FILE_PANEL,
        });
        Effect::new(move |earlier: Option<usize>| {
            router.followed.track();
            let last = last_panel.get();
            if untrack(|| form.config()).is_none() {
                panel.set(SETTINGS_PANEL);
            } else if earlier != Some(last) {
                panel.set(if last == FILE_PANEL { SETTINGS_PANEL } else { last });
            }
            last
        });
        Self {
            form,
            session: Session::new(form),
            composer: composer::Composer::new(form),
            saved: saved::Saved::new(),
            rules: rules::Rules::new(),
            chosen: file::ChosenFile::new(),
            rk512: rk512::Rk512Form::new(),
            display: Field::unchecked("both"),
            panel,
            last_panel,
        }
    }
}

pub fn terminal_view() -> AnyView {
    let state = expect_context::<TerminalState>();
    let panel_tabs = move || {
        let mut names = vec![
            tr!("Settings", "Einstellungen"),
            tr!("Saved", "Gespeichert"),
            tr!("Rules", "Regeln"),
            tr!("File", "Datei"),
            tr!("Handshake", "Handshake"),
            tr!("RK512 jobs", "RK512"),
        ];
        names.truncate(state.last_panel.get() + 1);
        tabs(names, state.panel)
    };
    let chosen = Memo::new(move || state.panel.get());
    let panel = move || {
        let chosen = chosen.get();
        untrack(|| match chosen {
            SAVED_PANEL => saved::saved_panel(state),
            RULES_PANEL => rules::rules_panel(state),
            FILE_PANEL => file::file_panel(state),
            LADDER_PANEL => ladder::ladder_panel(state),
            RK512_PANEL => rk512::rk512_panel(state),
            _ => settings::settings_panel(state.form),
        })
    };
    view! {
        <h1 class="visually-hidden">"Terminal"</h1>
        {tunnel::line_choice(state)}
        {settings::choices_row(state.form)}
        {composer::composer(state)}
        {status::status_line(state)}
        <div class="terminal-panels">
            {received::received_card(state)}
            <div class="card terminal-side">{live(panel_tabs)}<div class="stack terminal-panel">{live(panel)}</div></div>
        </div>
    }
    .into_any()
}

//! News about the line and the app that every view has to show.

use super::offline::Offline;
use crate::connection::{Connection, LineForm, Phase, Trouble};
use crate::link::Router;
use crate::prelude::*;
use crate::project::project_banners;
use crate::ui::{banner, button, dismiss};
use crate::worker::messages::PortFault;

pub fn banners(offline: Offline) -> AnyView {
    let connection = expect_context::<Connection>();
    let router = expect_context::<Router>();
    let form = expect_context::<LineForm>();
    let other_master = move || {
        connection.status.get().other_master.then(|| {
            let text = tr!(
                "Another master is active on this line.",
                "Ein anderer Master ist auf dieser Leitung aktiv."
            );
            banner("warning", text, Vec::new())
        })
    };
    let ignored = move || {
        let parts: String = router.ignored.get().join(", ").chars().take(120).collect();
        (!parts.is_empty()).then(|| {
            let text = tr!(
                "Not known here, and left out of the link: {parts}",
                "Hier unbekannt und aus dem Link übergangen: {parts}"
            );
            banner("warning", text, vec![dismiss(move || router.ignored.set(Vec::new()))])
        })
    };
    let pending = Memo::new(move || {
        let differs = |applied: &_| {
            connection.is_open() && form.setup().is_some_and(|setup| setup != *applied)
        };
        connection.applied.get().filter(differs)
    });
    let not_applied = move || {
        pending.get().map(|applied| {
            let text = tr!(
                "The port is still at {applied}. The new settings apply with the next request.",
                "Die Schnittstelle steht noch auf {applied}. Die neuen Einstellungen gelten ab der nächsten Anfrage.",
            );
            view! { <div class="bar-edge"><p class="bar-remark">{text}</p></div> }
        })
    };
    view! {
        {live(not_applied)}
        {live(move || trouble(connection))}
        {live(other_master)}
        {live(ignored)}
        {crate::trend::log_trouble()}
        {project_banners()}
        {live(move || offline.update_ready.get().then(|| update(offline, connection)))}
    }
    .into_any()
}

fn trouble(connection: Connection) -> Option<AnyView> {
    let trouble = connection.trouble.get()?;
    if trouble == Trouble::Port(PortFault::Lost) && connection.replugged.get() {
        let text = match connection.jobs.would_resume() {
            true => tr!(
                "An adapter is back. Resuming connects it and polls again; nothing is written.",
                "Ein Adapter ist wieder da. Fortsetzen verbindet ihn und fragt wieder zyklisch ab; geschrieben wird nichts.",
            ),
            false => tr!("An adapter is back.", "Ein Adapter ist wieder da."),
        };
        let resume = button(tr!("Resume", "Fortsetzen"), "primary", move || connection.resume());
        return Some(banner("info", text, vec![resume]));
    }
    Some(banner("problem", trouble.words(), vec![dismiss(move || connection.trouble.set(None))]))
}

fn update(offline: Offline, connection: Connection) -> AnyView {
    if connection.phase.get() != Phase::Closed {
        let text = tr!(
            "A new version is ready. It waits until you have ended the connection.",
            "Eine neue Version liegt bereit. Sie wartet, bis die Verbindung getrennt ist.",
        );
        return banner("info", text, Vec::new());
    }
    let text = tr!(
        "A new version is ready. Updating reloads the page and clears the values and traffic.",
        "Eine neue Version liegt bereit. Aktualisieren lädt die Seite neu und leert Werte und Telegramme.",
    );
    banner(
        "info",
        text,
        vec![button(tr!("Update now", "Jetzt aktualisieren"), "primary", move || {
            offline.accept_update()
        })],
    )
}

//! The first screen: connect an adapter or try the demo bus, and the way to the usual jobs.

use baudwerk::protocol::modbus::Setup;

use crate::connection::{Connection, LineForm, Phase, web_serial};
use crate::link::{Page, Router};
use crate::prelude::*;
use crate::ui::{button, note};

pub fn home_view() -> AnyView {
    let connection = expect_context::<Connection>();
    let router = expect_context::<Router>();
    Effect::new(move |was_open: Option<bool>| {
        let is_open = connection.is_open();
        if is_open && was_open == Some(false) {
            router.go(Page::Modbus);
        }
        is_open
    });
    let form = expect_context::<LineForm>();
    let offer = move |label: String, class, act: fn(Connection, LineForm)| {
        move || {
            let is_closed = connection.phase.get() == Phase::Closed;
            is_closed.then(|| button(label.clone(), class, move || act(connection, form)))
        }
    };
    view! {
        <div class="home">
            <h1>{tr!("What is on this line?", "Was hängt an dieser Leitung?")}</h1>
            <p class="lead">
                {tr!(
                    "Find, set up and test serial devices. Nothing is sent until you ask, and nothing is written until you allow it.",
                    "Serielle Geräte finden, einrichten und testen. Gesendet wird nur auf Anforderung, geschrieben nur mit Freigabe.",
                )}
            </p>
            <div class="offers">
                <section class="card">
                    <h2>{tr!("With an adapter", "Mit Adapter")}</h2>
                    <p>
                        {tr!(
                            "Plug in a USB RS485 adapter, wire A, B and ground, and set the line in the bar above.",
                            "USB-RS485-Adapter einstecken, A, B und Masse anschließen und die Leitung oben einstellen.",
                        )}
                    </p>
                    {web_serial().err().map(|lack| note("warning", lack.words()))}
                    {offer(tr!("Connect", "Verbinden"), "primary", |connection, _| connection.connect(false))}
                </section>
                <section class="card">
                    <h2>{tr!("Without hardware", "Ohne Hardware")}</h2>
                    <p>
                        {tr!(
                            "Simulated devices on a virtual line, with real timing, real checksums and one bad cable.",
                            "Simulierte Geräte an einer virtuellen Leitung, mit echtem Zeitverhalten, echten Prüfsummen und einem schlechten Kabel.",
                        )}
                    </p>
                    {offer(tr!("Try the demo bus", "Demo-Bus testen"), "", |connection, form| {
                        form.adopt(Setup::default());
                        connection.connect_demo();
                    })}
                </section>
            </div>
            <h2 class="jobs-title">{tr!("What do you want to do?", "Was steht an?")}</h2>
            <ul class="jobs">{jobs()}</ul>
        </div>
    }
    .into_any()
}

/// The usual jobs, each with a link to the view where it begins.
fn jobs() -> Vec<AnyView> {
    let job = |link: &'static str, title: String, way: String| {
        view! { <li class="card"><a href=link>{title}</a><p class="hint">{way}</p></li> }.into_any()
    };
    vec![
        job(
            "#/scan?bauds=all&frames=all&modes=all",
            tr!("Find a device on unknown settings", "Gerät mit unbekannten Einstellungen finden"),
            tr!(
                "Scan finds it. For a Box or BK7300, “Change settings” then gives the switch codes.",
                "Die Suche findet es. Für eine Box oder einen BK7300 nennt „Umstellen“ dann die Schaltercodes.",
            ),
        ),
        job(
            "#/station",
            tr!("Check a coupler's I/O", "E/A eines Kopplers prüfen"),
            tr!(
                "Identify a BK7300 or a Box, watch inputs, force outputs and tick off each channel.",
                "BK7300 oder Box erkennen, Eingänge beobachten, Ausgänge forcen und jeden Kanal abhaken.",
            ),
        ),
        job(
            "#/station",
            tr!("Set up a KL6041 and talk through it", "KL6041 einstellen und darüber senden"),
            tr!(
                "In Station, read the modules and set its registers. Then choose it as the line in Terminal.",
                "Unter Station die Module lesen und ihre Register setzen. Dann im Terminal als Leitung wählen.",
            ),
        ),
        job(
            "#/terminal?protocol=3964r",
            tr!("Exchange 3964R blocks", "3964R-Blöcke austauschen"),
            tr!(
                "Send and receive, and see each step of the handshake. Also ASCII, STX/ETX and RK512.",
                "Senden, empfangen und jeden Schritt des Handshakes sehen. Auch ASCII, STX/ETX und RK512.",
            ),
        ),
        job(
            "#/monitor",
            tr!(
                "Find the dead unit on a running bus",
                "Stummen Teilnehmer am laufenden Bus finden"
            ),
            tr!(
                "Monitor listens to another master and names the faults. It sends nothing.",
                "Der Monitor hört einem anderen Master zu und nennt die Fehler. Er sendet nichts.",
            ),
        ),
        job(
            "#/map",
            tr!("Trend values and print a report", "Trend aufnehmen und Bericht drucken"),
            tr!(
                "Import a register map from CSV, poll it and plot it. The report is under Project.",
                "Registerliste aus CSV importieren, zyklisch lesen und darstellen. Der Bericht steht unter Projekt.",
            ),
        ),
    ]
}

use baudwerk::job::Refusal;

use crate::language::words;
use crate::worker::messages::PortFault;

/// Why there is no connection.
#[derive(Clone, Debug, PartialEq)]
pub enum Trouble {
    NoWebSerial,
    InsecurePage,
    NothingChosen,
    BadSettings,
    Port(PortFault),
    WorkerDied,
}

impl Trouble {
    pub fn words(&self) -> String {
        match self {
            Self::NoWebSerial => tr!(
                "This browser has no Web Serial. To use an adapter, open the page in a current Chrome, Edge or Firefox. The demo bus and all that needs no adapter work here.",
                "Dieser Browser hat kein Web Serial. Für einen Adapter die Seite in einem aktuellen Chrome, Edge oder Firefox öffnen. Der Demo-Bus und alles ohne Adapter funktionieren auch hier.",
            ),
            Self::InsecurePage => tr!(
                "This page was not served over HTTPS, so the browser withholds Web Serial. Open it by https:// or from localhost. The demo bus and all that needs no adapter work here.",
                "Diese Seite kam nicht über HTTPS, daher sperrt der Browser Web Serial. Über https:// oder von localhost öffnen. Der Demo-Bus und alles ohne Adapter funktionieren auch hier.",
            ),
            Self::NothingChosen => tr!(
                "No adapter was chosen. If yours was not in the list, check its USB cable and its driver.",
                "Es wurde kein Adapter gewählt. Fehlte er in der Liste, USB-Kabel und Treiber prüfen.",
            ),
            Self::BadSettings => Hindrance::BadSettings.words(),
            Self::Port(PortFault::Lost) => tr!(
                "The adapter was unplugged. All values and traffic are kept. Plug it in again to resume.",
                "Der Adapter wurde abgezogen. Alle Werte und Telegramme bleiben erhalten. Zum Fortsetzen wieder einstecken.",
            ),
            Self::Port(PortFault::ListChanged) => tr!(
                "An adapter was plugged in or out just then, so none was opened. Connect again.",
                "Gerade wurde ein Adapter ein- oder ausgesteckt, daher wurde keiner geöffnet. Erneut verbinden.",
            ),
            Self::Port(PortFault::CannotOpen(name, message)) if name == "SecurityError" => tr!(
                "The browser denies this page serial ports. Allow them in the site settings, or ask whoever manages the browser. ({message})",
                "Der Browser verweigert dieser Seite serielle Schnittstellen. In den Website-Einstellungen erlauben oder die IT fragen. ({message})",
            ),
            Self::Port(PortFault::CannotOpen(_, message)) => tr!(
                "The port could not be opened. Most likely another program or tab is using it: close that. On Linux, your user must be in the dialout group. The adapter may also refuse this baud rate. ({message})",
                "Die Schnittstelle ließ sich nicht öffnen. Meist belegt sie ein anderes Programm oder ein anderer Tab: dort schließen. Unter Linux muss der Benutzer in der Gruppe dialout sein. Der Adapter kann auch die Baudrate ablehnen. ({message})",
            ),
            Self::WorkerDied => tr!(
                "The part of Baudwerk that drives the port has failed. The project, values and traffic are kept. A write that was under way may have been carried out, and forced outputs were not released. Connect again to restart it.",
                "Der Teil von Baudwerk, der die Schnittstelle bedient, ist ausgefallen. Projekt, Werte und Telegramme bleiben erhalten. Ein laufender Schreibzugriff kann ausgeführt worden sein, und geforcte Ausgänge wurden nicht freigegeben. Zum Neustart erneut verbinden.",
            ),
        }
    }
}

/// Why a job did not run.
#[derive(Clone, Debug, PartialEq)]
pub enum Hindrance {
    NotConnected,
    BadSettings,
    Busy,
    Refused(Refusal),
}

impl Hindrance {
    pub fn words(&self) -> String {
        match self {
            Self::NotConnected => tr!(
                "Nothing was sent: there is no connection. Use the top bar to open an adapter or the demo.",
                "Nichts gesendet: Es besteht keine Verbindung. Oben einen Adapter oder die Demo öffnen.",
            ),
            Self::BadSettings => tr!(
                "Mend the marked line setting in the top bar first.",
                "Zuerst die markierte Leitungseinstellung oben korrigieren.",
            ),
            Self::Busy => tr!(
                "Nothing was sent: the previous task was still running. Try again once it has ended.",
                "Nichts gesendet: Die vorige Aufgabe lief noch. Nach ihrem Ende erneut versuchen.",
            ),
            Self::Refused(refusal) => words(refusal),
        }
    }
}

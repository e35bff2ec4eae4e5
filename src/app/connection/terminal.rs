//! Hands news of the terminal session to the view that runs it.

use std::rc::Rc;

use baudwerk::terminal::Event;

use crate::prelude::*;

pub enum TerminalNews {
    Event(Event),
    /// Everything has just been told to stop.
    Halted,
}

type Listener = Rc<dyn Fn(TerminalNews)>;

#[derive(Clone, Copy)]
pub struct TerminalHook {
    listener: StoredValue<Option<Listener>>,
    /// What the session goes on doing by itself, for the navigation of every view.
    pub activities: RwSignal<Vec<fn() -> String>>,
}

impl TerminalHook {
    pub(super) fn new() -> Self {
        Self { listener: StoredValue::new(None), activities: RwSignal::default() }
    }

    pub fn listen(self, listener: impl Fn(TerminalNews) + 'static) {
        self.listener.set_value(Some(Rc::new(listener)));
    }

    pub(super) fn tell(self, news: TerminalNews) {
        if let Some(listener) = self.listener.get_value() {
            untrack(|| listener(news));
        }
    }
}

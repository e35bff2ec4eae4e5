//! Zooming, panning and the cursor, by mouse, finger and key.

use leptos::html::Div;
use web_sys::{KeyboardEvent, MouseEvent, PointerEvent, WheelEvent};

use super::plot::MARGINS;
use super::{Cursor, PAN_STEP, TrendState, ZOOM_STEP};
use crate::prelude::*;

/// As a fraction of the plot's width: a pointer that has moved less has only tapped.
const TAP_SLACK: f64 = 0.008;
/// As a fraction too: the least that a key moves the cursor.
const KEY_STEP: f64 = 0.005;
/// The wheel's travel, in pixels, that doubles the span.
const WHEEL_PER_DOUBLING: f64 = 300.0;
const WHEEL_LINE: f64 = 33.0;
const LEGEND_PANEL: usize = 0;

/// A pointer that is down, and where it last moved the plot.
#[derive(Clone, Copy)]
struct Contact {
    id: i32,
    at: f64,
    has_dragged: bool,
}

#[derive(Clone, Copy)]
pub struct Gestures {
    state: TrendState,
    frame: NodeRef<Div>,
    contacts: StoredValue<Vec<Contact>>,
}

impl Gestures {
    pub fn new(state: TrendState, frame: NodeRef<Div>) -> Self {
        Self { state, frame, contacts: StoredValue::default() }
    }

    pub fn on_key(self, event: &KeyboardEvent) {
        let state = self.state;
        match (event.key().as_str(), event.shift_key()) {
            _ if event.ctrl_key() || event.meta_key() || event.alt_key() => return,
            ("ArrowLeft", true) => state.pan(-PAN_STEP),
            ("ArrowRight", true) => state.pan(PAN_STEP),
            ("ArrowLeft", _) => self.step_cursor(false),
            ("ArrowRight", _) => self.step_cursor(true),
            ("+" | "=", _) => state.zoom(1.0 / ZOOM_STEP, None),
            ("-", _) => state.zoom(ZOOM_STEP, None),
            ("Home", _) => self.put_cursor(state.extent().from),
            ("End", _) => state.set_live(true),
            ("Escape", _) => state.cursor.set(None),
            _ => return,
        }
        event.prevent_default();
    }

    pub fn on_wheel(self, event: &WheelEvent) {
        let place = self.place(event);
        // Beside the lanes the wheel scrolls them, as anywhere else.
        if !(0.0..=1.0).contains(&place) {
            return;
        }
        event.prevent_default();
        let unit = if event.delta_mode() == WheelEvent::DOM_DELTA_PIXEL { 1.0 } else { WHEEL_LINE };
        let [sideways, down] =
            [event.delta_x(), event.delta_y()].map(|delta| delta * unit / WHEEL_PER_DOUBLING);
        if event.shift_key() || sideways.abs() > down.abs() {
            self.state.pan((sideways + down) * PAN_STEP);
        } else {
            self.state.zoom(js_sys::Math::pow(2.0, down), Some(place));
        }
    }

    pub fn on_down(self, event: &PointerEvent) {
        if let (Some(frame), 0) = (self.frame.get(), event.button()) {
            // Without the capture, a drag merely ends at the plot's edge.
            let _ = frame.set_pointer_capture(event.pointer_id());
            let contact =
                Contact { id: event.pointer_id(), at: self.place(event), has_dragged: false };
            self.contacts.write_value().push(contact);
        }
    }

    pub fn on_move(self, event: &PointerEvent) {
        let (state, place) = (self.state, self.place(event));
        let mut contacts = self.contacts.write_value();
        let Some(index) = contacts.iter().position(|contact| contact.id == event.pointer_id())
        else {
            if !matches!(state.cursor.get(), Some(Cursor::At(_))) {
                state.cursor.set((0.0..=1.0).contains(&place).then_some(Cursor::Hovering(place)));
            }
            return;
        };
        let before = contacts[index];
        match contacts.iter().find(|other| other.id != before.id).map(|other| other.at) {
            Some(other) => {
                let apart = |at: f64| (at - other).abs().max(TAP_SLACK);
                state.zoom(apart(before.at) / apart(place), Some(other));
            }
            None if before.has_dragged || (place - before.at).abs() > TAP_SLACK => {
                state.pan(before.at - place)
            }
            None => return,
        }
        contacts[index].at = place;
        contacts.iter_mut().for_each(|contact| contact.has_dragged = true);
        self.end_hover();
    }

    pub fn on_up(self, event: &PointerEvent) {
        let has_tapped = self.lift(event).is_some_and(|contact| !contact.has_dragged);
        match self.place(event) {
            _ if !has_tapped => {}
            place @ 0.0..=1.0 => self.put_cursor(self.state.window().time(place)),
            _ => self.state.cursor.set(None),
        }
    }

    pub fn on_leave(self, event: &PointerEvent) {
        self.lift(event);
        self.end_hover();
    }

    fn end_hover(self) {
        if let Some(Cursor::Hovering(_)) = self.state.cursor.get() {
            self.state.cursor.set(None);
        }
    }

    fn lift(self, event: &PointerEvent) -> Option<Contact> {
        let mut contacts = self.contacts.is_alive().then(|| self.contacts.write_value())?;
        let index = contacts.iter().position(|contact| contact.id == event.pointer_id())?;
        Some(contacts.remove(index))
    }

    /// The first press puts the cursor on the newest reading that is shown.
    fn step_cursor(self, forward: bool) {
        let (state, window) = (self.state, self.state.window());
        let shown = state
            .cursor_time()
            .map(|time| window.fraction(time))
            .filter(|at| (0.0..=1.0).contains(at));
        let (from, forward) = match shown {
            Some(at) => (at + if forward { KEY_STEP } else { -KEY_STEP }, forward),
            None => (1.0, false),
        };
        let next = state.trend.read_value().next_reading(window.time(from), forward);
        next.into_iter().for_each(|time| self.put_cursor(time));
    }

    /// The plot stands still, or the cursor would drift out of it.
    fn put_cursor(self, time: baudwerk::line::Instant) {
        self.state.viewport.write().reveal(time, self.state.extent());
        self.state.cursor.set(Some(Cursor::At(time)));
        self.state.panel.set(LEGEND_PANEL);
    }

    /// Where the pointer is: 0 at the start of the window, and 1 at its end.
    fn place(self, event: &MouseEvent) -> f64 {
        self.frame.get().map_or(0.0, |frame| {
            let left = frame.get_bounding_client_rect().left()
                + f64::from(frame.client_left())
                + MARGINS[0];
            (event.client_x() - left)
                / (f64::from(frame.client_width()) - MARGINS[0] - MARGINS[1]).max(1.0)
        })
    }
}

use std::ops::DerefMut;
use std::time::Duration;

use baudwerk::job::WriteFunctions;
use baudwerk::project::map::{MapError, MapImage, NameIndex, Point, RegisterMap};
use baudwerk::protocol::modbus::{Exchange, Table, Unit};
use baudwerk::text::parse_number;

use super::draft::ImportState;
use super::poll::{Listener, Written};
use super::selection::Selection;
use crate::connection::{Connection, Runner};
use crate::link::{Page, Router};
use crate::prelude::*;
use crate::ui::{Clock, Field, Throttle, choose};

/// Steps that can be undone. Each may hold a whole map.
const MAX_UNDO: usize = 100;
const REDRAW_DELAY: Duration = Duration::from_millis(100);

#[derive(Clone, Copy)]
pub struct MapState {
    /// The project's maps. Setting them from outside stops the poll, and nothing can be undone.
    pub maps: RwSignal<Vec<RegisterMap>>,
    /// The map that is shown and polled.
    pub(super) chosen: RwSignal<usize>,
    pub(super) tab: RwSignal<usize>,
    pub(super) interval: Field<u32>,
    pub(super) timeout: Field<u32>,
    pub(super) retries: Field<u8>,
    pub(super) gap: Field<u16>,
    pub(super) functions: Field<WriteFunctions>,
    pub(super) reader: Runner,
    pub(super) writer: Runner,
    pub(super) read_back: Runner,
    pub(super) repeats: RwSignal<bool>,
    pub(super) image: StoredValue<MapImage>,
    pub(super) values_changed: Throttle,
    /// The last attempt at each unit that answers nothing.
    pub(super) silent_units: RwSignal<Vec<Exchange>>,
    pub(super) written: RwSignal<Option<Written>>,
    pub(super) listeners: StoredValue<Vec<Listener>>,
    pub(super) undo: RwSignal<Vec<Undo>>,
    pub(super) selection: Selection,
    pub(super) import: ImportState,
    /// Why the last import, edit or read could not be done.
    pub(super) problem: RwSignal<Option<String>>,
    pub(super) connection: Connection,
    pub(super) clock: Clock,
    index: Memo<NameIndex>,
    is_own_change: StoredValue<bool>,
}

/// How to take back a change to the map at this index.
pub(super) enum Undo {
    /// Put these points in place of `count` from `start`.
    Splice {
        map: usize,
        start: usize,
        count: usize,
        points: Vec<Point>,
    },
    Remove(usize),
    Restore(usize, RegisterMap),
}

impl MapState {
    pub fn new() -> Self {
        let maps = RwSignal::new(Vec::new());
        let state = Self {
            maps,
            chosen: RwSignal::new(0),
            tab: RwSignal::new(0),
            interval: Field::new("1000", |text| parse_number(text, 0..=3_600_000)),
            timeout: Field::new("1000", |text| parse_number(text, 1..=60_000)),
            retries: Field::new("0", |text| parse_number(text, 0..=10)),
            gap: Field::new("2000", |text| parse_number(text, 0..=2000)),
            functions: Field::new("mask", |key| {
                choose(
                    key,
                    &[
                        ("mask", WriteFunctions::Mask),
                        ("single", WriteFunctions::Single),
                        ("block", WriteFunctions::Block),
                    ],
                )
            }),
            reader: Runner::new(),
            writer: Runner::new(),
            read_back: Runner::new(),
            repeats: RwSignal::new(false),
            image: StoredValue::default(),
            values_changed: Throttle::new(REDRAW_DELAY),
            silent_units: RwSignal::default(),
            written: RwSignal::new(None),
            listeners: StoredValue::new(Vec::new()),
            undo: RwSignal::default(),
            selection: Selection::new(),
            import: ImportState::new(),
            problem: RwSignal::new(None),
            connection: expect_context(),
            clock: expect_context(),
            index: Memo::new(move || NameIndex::new(&maps.read())),
            is_own_change: StoredValue::new(false),
        };
        expect_context::<Router>().bind(
            Some(Page::Map),
            &[
                ("interval", state.interval.text),
                ("timeout", state.timeout.text),
                ("retries", state.retries.text),
                ("gap", state.gap.text),
                ("write", state.functions.text),
            ],
        );
        effect(move || {
            maps.track();
            if !std::mem::take(&mut *state.is_own_change.write_value()) {
                state.undo.write().clear();
                untrack(|| state.choose(0));
            }
        });
        effect(move || {
            if !state.connection.is_open() {
                state.image.write_value().mark_all_stale();
                state.values_changed.notify_soon();
            }
        });
        state
    }

    /// The name that a map gives to this address.
    pub fn name_of(self, unit: Unit, table: Table, address: u16) -> Option<String> {
        self.index.read().name_of(&self.maps.read(), unit, table, address)
    }

    /// Looks at the points of the chosen map. It is reactive.
    pub fn with_points<T>(self, look: impl FnOnce(&[Point]) -> T) -> T {
        look(self.maps.read().get(self.chosen.get()).map_or(&[], RegisterMap::points))
    }

    /// Shows another map. Its units may be other devices, so the poll ends.
    pub(super) fn choose(self, map: usize) {
        self.reader.discard();
        self.read_back.discard();
        self.chosen.set(map);
        self.image.set_value(self.with_points(MapImage::new));
        self.silent_units.write().clear();
        self.problem.set(None);
        self.selection.reset();
    }

    pub(super) fn add_map(self, map: RegisterMap) {
        let index = self.maps.read().len();
        self.edit_maps().push(map);
        self.remember(Undo::Remove(index));
        self.choose(index);
    }

    pub(super) fn delete_map(self) {
        let index = self.chosen.get();
        if let Some(map) = self.remove_map(index) {
            self.remember(Undo::Restore(index, map));
        }
    }

    pub(super) fn rename_map(self, name: &str) {
        if let Some(map) =
            self.edit_maps().get_mut(self.chosen.get()).filter(|_| !name.trim().is_empty())
        {
            map.rename(name);
        }
    }

    /// Puts `points` in place of `count` points of the chosen map.
    pub(super) fn splice(
        self,
        start: usize,
        count: usize,
        points: Vec<Point>,
    ) -> Result<(), MapError> {
        let (map, added) = (self.chosen.get(), points.len());
        let points = self.splice_chosen(start, count, points)?;
        self.remember(Undo::Splice { map, start, count: added, points });
        Ok(())
    }

    /// Takes back the last change. Returns the index of the point at which it was.
    pub(super) fn undo(self) -> Option<usize> {
        let step = self.undo.write().pop()?;
        match step {
            Undo::Splice { map, start, count, points } => {
                if map != self.chosen.get() {
                    self.choose(map);
                }
                return self.splice_chosen(start, count, points).ok().map(|_| start);
            }
            Undo::Remove(index) => drop(self.remove_map(index)),
            Undo::Restore(index, map) => {
                self.edit_maps().insert(index, map);
                self.choose(index);
            }
        }
        None
    }

    fn splice_chosen(
        self,
        start: usize,
        count: usize,
        points: Vec<Point>,
    ) -> Result<Vec<Point>, MapError> {
        // More than one point comes from a file, and loading a file never transmits.
        let polls_on = self.is_polling() && count <= 1 && points.len() <= 1;
        let removed = match self.edit_maps().get_mut(self.chosen.get()) {
            Some(map) => map.splice(start, count, points)?,
            None => Vec::new(),
        };
        self.with_points(|points| self.image.write_value().follow(points, start, removed.len()));
        self.problem.set(None);
        self.values_changed.notify_soon();
        self.reader.discard();
        if polls_on && !self.with_points(<[Point]>::is_empty) {
            self.start_poll();
        }
        Ok(removed)
    }

    fn remove_map(self, index: usize) -> Option<RegisterMap> {
        self.maps.read().get(index)?;
        let map = self.edit_maps().remove(index);
        self.choose(index.saturating_sub(1));
        Some(map)
    }

    fn edit_maps(&self) -> impl DerefMut<Target = Vec<RegisterMap>> {
        self.is_own_change.set_value(true);
        self.maps.write()
    }

    fn remember(self, step: Undo) {
        let mut steps = self.undo.write();
        if steps.len() == MAX_UNDO {
            steps.remove(0);
        }
        steps.push(step);
    }
}

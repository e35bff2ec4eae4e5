//! Where the user is in the grid, and what can be done from there.

use baudwerk::project::map::{Access, Column, Point};
use baudwerk::protocol::modbus::{Table, Unit};

use super::MapState;
use super::pager::PAGE;
use crate::language::words;
use crate::prelude::*;
use crate::ui::{Field, focus_soon};

#[derive(Clone, Copy)]
pub struct Selection {
    pub search: Field<String>,
    pub page: RwSignal<usize>,
    /// An index into the map.
    pub point: RwSignal<usize>,
    pub form: RwSignal<Option<Form>>,
    /// The editor's text for each of `Column::ALL`.
    pub cells: StoredValue<Vec<Field<String>>>,
    pub new_value: Field<String>,
}

/// What is open below the point at this index.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Edit(usize),
    /// The new point goes after it.
    Add(usize),
    Write(usize),
}

impl Form {
    pub fn below(self) -> usize {
        let (Self::Edit(index) | Self::Add(index) | Self::Write(index)) = self;
        index
    }
}

impl Selection {
    pub fn new() -> Self {
        Self {
            search: Field::verbatim(""),
            page: RwSignal::new(0),
            point: RwSignal::new(0),
            form: RwSignal::new(None),
            cells: StoredValue::new(Column::ALL.iter().map(|_| Field::verbatim("")).collect()),
            new_value: Field::verbatim(""),
        }
    }

    pub fn reset(self) {
        self.search.set("");
        self.page.set(0);
        self.point.set(0);
        self.form.set(None);
    }

    fn fill_editor(self, point: &Point) {
        let cells = self.cells.get_value();
        cells.iter().zip(Column::ALL).for_each(|(cell, &column)| cell.set(point.cell(column)));
    }
}

impl MapState {
    /// The indices of the points that the search finds.
    pub(super) fn found(self) -> Vec<usize> {
        let search = self.selection.search.text.read().trim().to_lowercase();
        self.with_points(|points| {
            (0..points.len())
                .filter(|&index| search.is_empty() || points[index].matches(&search))
                .collect()
        })
    }

    pub(super) fn point(self, index: usize) -> Option<Point> {
        self.with_points(|points| points.get(index).cloned())
    }

    /// Moves the focus to this point, or to the nearest that is found.
    pub(super) fn go_to(self, index: usize) {
        let found = self.found();
        let row = found.partition_point(|&other| other < index).min(found.len().saturating_sub(1));
        match found.get(row) {
            Some(&index) => self.focus_row(row, index),
            None => focus_soon(".map-undo"),
        }
    }

    pub(super) fn focus_row(self, row: usize, index: usize) {
        if self.selection.page.get() != row / PAGE {
            self.selection.page.set(row / PAGE);
        }
        self.selection.point.set(index);
        focus_soon(format!("#point-{index}"));
    }

    pub(super) fn open_editor(self, index: usize, column: usize) {
        if let Some(point) = self.point(index) {
            self.selection.fill_editor(&point);
            self.open(Form::Edit(index), column);
        }
    }

    /// The next point of a manual is mostly like the last, at the next address.
    pub(super) fn open_new_point(self) {
        let last = self.with_points(<[Point]>::len).saturating_sub(1);
        let index = self.selection.point.get().min(last);
        let mut point = Point::new("", Unit(1), Table::Holding, 0);
        if let Some(model) = self.point(index) {
            point = Point::new("", model.unit, model.table, model.address);
            (point.format, point.order, point.length) = (model.format, model.order, model.length);
            point.bit =
                model.bit.map(|bit| bit + 1).filter(|&bit| usize::from(bit) < 16 * model.width());
            if point.bit.is_none() {
                point.address = model.address.saturating_add(model.width() as u16);
            }
        }
        self.selection.search.set("");
        self.selection.page.set(index / PAGE);
        self.selection.fill_editor(&point);
        self.open(Form::Add(index), 0);
    }

    pub(super) fn open_writer(self, index: usize) {
        let Some(point) = self.point(index).filter(|point| point.access != Access::Read) else {
            return;
        };
        let image = self.image.read_value();
        let words = image.states().get(index).map_or(&[][..], |state| &state.words);
        let present = point.value_name(words).map(str::to_owned).or_else(|| point.show(words));
        self.selection.new_value.set(present.unwrap_or_default());
        self.open(Form::Write(index), 0);
    }

    pub(super) fn close_form(self, go_to: usize) {
        self.selection.form.set(None);
        self.go_to(go_to);
    }

    pub(super) fn save_point(self, form: Form, point: Point) {
        if self.maps.read().is_empty() {
            self.add_map(super::empty_map(self));
        }
        let (start, count) = match form {
            Form::Add(above) => ((above + 1).min(self.with_points(<[Point]>::len)), 0),
            _ => (form.below(), 1),
        };
        match self.splice(start, count, vec![point]) {
            Ok(()) => self.close_form(start),
            Err(error) => self.problem.set(Some(words(&error))),
        }
    }

    pub(super) fn delete_point(self, index: usize) {
        if self.splice(index, 1, Vec::new()).is_ok() {
            self.close_form(index);
        }
    }

    pub(super) fn undo_and_show(self) {
        if let Some(index) = self.undo() {
            self.close_form(index);
        }
    }

    fn open(self, form: Form, column: usize) {
        self.selection.point.set(form.below());
        self.selection.form.set(Some(form));
        focus_soon(format!(
            ".map-form .field:nth-of-type({}) :is(input, select, textarea)",
            column + 1
        ));
    }
}

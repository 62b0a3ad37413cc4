//! The look that all plots share.

use std::sync::Once;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::Axis;
use crate::measure::Mask;

/// Large enough to print across a page.
pub(super) const SIZE: (u32, u32) = (1920, 1080);
/// The space that the heading takes.
pub(super) const HEADING: u32 = 135;
/// From the edge of the page to the left edge of a chart, and to its right edge.
const MARGINS: (u32, u32) = (150, 60);

/// An SVG names this list. For a PNG it is the name of the built-in font.
const FONT: &str = "Noto Sans, Helvetica, Arial, sans-serif";
const LABEL_SIZE: f64 = 32.0;

pub(super) const INK: RGBColor = RGBColor(33, 37, 41);
pub(super) const TRACE: RGBColor = RGBColor(24, 95, 173);
pub(super) const ALERT: RGBColor = RGBColor(200, 40, 40);
pub(super) const ACCENT: RGBColor = RGBColor(176, 96, 0);
const MUTED: RGBColor = RGBColor(85, 92, 100);
const GRID: RGBColor = RGBColor(222, 226, 230);

pub(super) type Area<B> = DrawingArea<B, Shift>;
pub(super) type Drawn<B, T = ()> =
    Result<T, DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

pub(super) fn register_font() {
    static REGISTERED: Once = Once::new();
    // Were the font broken, drawing the first text would say so.
    REGISTERED.call_once(|| {
        _ = plotters::style::register_font(FONT, FontStyle::Normal, ttf_noto_sans::REGULAR);
    });
}

fn text(size: f64, colour: RGBColor) -> TextStyle<'static> {
    (FONT, size).into_font().color(&colour)
}

/// Draws the title over a line of facts, and returns the rest of the page.
pub(super) fn heading<B: DrawingBackend>(
    page: &Area<B>,
    title: &str,
    facts: &[String],
) -> Drawn<B, Area<B>> {
    const LONGEST_TITLE: usize = 80;
    // The end of a path says more than its start.
    let title = match title.chars().count().saturating_sub(LONGEST_TITLE) {
        0 => title.to_owned(),
        excess => format!("…{}", title.chars().skip(excess).collect::<String>()),
    };
    let left = MARGINS.0 as i32;
    let on_line = Pos::new(HPos::Left, VPos::Center);
    page.draw_text(&title, &text(48.0, INK).pos(on_line), (left, 45))?;
    page.draw_text(
        &facts.join("  ·  "),
        &text(LABEL_SIZE, MUTED).pos(on_line),
        (left, 100),
    )?;
    Ok(page.split_vertically(HEADING).1)
}

/// A point to mark on a chart.
pub(super) struct Marker {
    pub(super) at: (f64, f64),
    pub(super) label: String,
    pub(super) colour: RGBColor,
}

/// A framed grid with two labelled axes.
pub(super) struct Chart<B: DrawingBackend> {
    pub(super) area: DrawingArea<B, Cartesian2d<Axis, Axis>>,
    x: Axis,
    y: Axis,
}

impl<B: DrawingBackend> Chart<B> {
    pub(super) fn new(area: &Area<B>, x: Axis, y: Axis) -> Drawn<B, Self> {
        let mut builder = ChartBuilder::on(area);
        builder
            .margin_left(20)
            .y_label_area_size(MARGINS.0 - 20)
            .margin_right(MARGINS.1);
        Self::build(builder, x, y)
    }

    /// A chart with its vertical axis on the right and no horizontal one, for a colour scale.
    pub(super) fn scale(area: &Area<B>, y: Axis) -> Drawn<B, Self> {
        let mut builder = ChartBuilder::on(area);
        builder
            .right_y_label_area_size(MARGINS.0 - 20)
            .margin_right(20);
        Self::build(builder, Axis::blank(), y)
    }

    fn build(mut builder: ChartBuilder<'_, '_, B>, x: Axis, y: Axis) -> Drawn<B, Self> {
        builder
            .margin_top(10)
            .margin_bottom(15)
            .x_label_area_size(90);
        let mut chart = builder.build_cartesian_2d(x.clone(), y.clone())?;
        chart
            .configure_mesh()
            .bold_line_style(GRID.stroke_width(1))
            .axis_style(INK)
            .set_all_tick_mark_size(8)
            .label_style(text(LABEL_SIZE, INK))
            .axis_desc_style(text(36.0, INK))
            .x_desc(&x.caption)
            .y_desc(&y.caption)
            .draw()?;
        let area = chart.plotting_area().clone();
        let chart = Self { area, x, y };
        chart.frame()?;
        Ok(chart)
    }

    pub(super) fn frame(&self) -> Drawn<B> {
        let (x, y) = (&self.x.range, &self.y.range);
        self.area
            .draw(&Rectangle::new([(x.start, y.start), (x.end, y.end)], INK))
    }

    pub(super) fn line(
        &self,
        points: impl IntoIterator<Item = (f64, f64)>,
        style: ShapeStyle,
    ) -> Drawn<B> {
        let points: Vec<(f64, f64)> = points.into_iter().collect();
        match points[..] {
            [only] => self.area.draw(&Circle::new(only, 4, style.filled())),
            _ => self.area.draw(&PathElement::new(points, style)),
        }
    }

    pub(super) fn mask(&self, mask: &Mask) -> Drawn<B> {
        for limit in &mask.limits {
            let (from, to) = limit.edges_hz();
            let ends = [from, to].map(|hz| (self.x.clamp(hz), limit.level_db));
            self.line(ends, ALERT.stroke_width(3))?;
        }
        Ok(())
    }

    /// Draws each marker, and its label in the nearest free place above `trace`.
    pub(super) fn markers(&self, markers: &[Marker], trace: &[(f64, f64)]) -> Drawn<B> {
        const LINE: i32 = 32;
        let (xs, ys) = self.area.get_pixel_range();
        let page = self.area.strip_coord_spec();
        let pixel = |point: &(f64, f64)| {
            let (x, y) = self.area.map_coordinate(point);
            (x - xs.start, y - ys.start)
        };
        let trace: Vec<(i32, i32)> = trace.iter().map(pixel).collect();
        let in_range = |marker: &&Marker| self.x.clamp(marker.at.0) == marker.at.0;
        let mut taken: Vec<(i32, i32, i32)> = Vec::new();
        for marker in markers.iter().filter(in_range) {
            let (x, y) = pixel(&marker.at);
            page.draw(&Circle::new((x, y), 7, marker.colour.filled()))?;

            let style = text(LABEL_SIZE, marker.colour).pos(Pos::new(HPos::Center, VPos::Center));
            // A viewer's own font can be a tenth wider.
            let half = page.estimate_text_size(&marker.label, &style)?.0 as i32 * 11 / 20 + 6;
            let is_free = |&(centre, row): &(i32, i32)| {
                let span = centre - half..centre + half;
                let misses = |&(left, right, other): &(i32, i32, i32)| {
                    (row - other).abs() >= LINE || span.end <= left || span.start >= right
                };
                let is_under = |&(x, y): &(i32, i32)| !span.contains(&x) || y > row + LINE / 2;
                row >= LINE / 2 && taken.iter().all(misses) && trace.iter().all(is_under)
            };
            let centres = [x, x + half - 12, x - half + 12];
            let centres = centres.map(|centre| centre.min(xs.end - xs.start - half).max(half));
            let rows = (2..=24).map(|step| y - step * LINE / 2);
            let mut places = rows.flat_map(|row| centres.map(|centre| (centre, row)));
            // With no free place, a label is still better over the trace than missing.
            let (centre, row) = places.find(is_free).unwrap_or((centres[0], y - LINE));
            if y - row > LINE {
                let leader = [(x, y), (x, row + LINE / 2)];
                page.draw(&PathElement::new(leader, marker.colour))?;
            }
            page.draw_text(&marker.label, &style, (centre, row))?;
            taken.push((centre - half, centre + half, row));
        }
        Ok(())
    }
}

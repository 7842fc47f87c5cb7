//! Line charts as SVG.

use anyhow::{ensure, Context};
use plotters::{prelude::*, series::DashedLineSeries};
use std::{
	ops::Range,
	path::{Path, PathBuf},
};

const COLOURS: [RGBColor; 3] =
	[RGBColor(200, 55, 45), RGBColor(25, 105, 195), RGBColor(25, 130, 80)];
const REFERENCES: [RGBColor; 2] = [RGBColor(95, 100, 110), RGBColor(150, 90, 200)];

/// A line keeps between this many points and twice as many, however many it is given.
const POINTS: usize = 1_000;

/// One line, in memory that does not grow with its length.
pub struct Line {
	pub label: String,
	is_reference: bool,
	/// The lowest point of each stretch, so that thinning hides no outage.
	points: Vec<(f64, f64)>,
	stretch: usize,
	filled: usize,
}

fn lower(a: (f64, f64), b: (f64, f64)) -> (f64, f64) {
	if b.1 < a.1 {
		b
	} else {
		a
	}
}

impl Line {
	pub fn new(label: impl Into<String>) -> Self {
		Self { label: label.into(), is_reference: false, points: Vec::new(), stretch: 1, filled: 1 }
	}

	/// A dashed line to compare the others with.
	pub fn reference(label: impl Into<String>) -> Self {
		Self { is_reference: true, ..Self::new(label) }
	}

	pub fn push(&mut self, x: f64, y: f64) {
		if let Some(last) = self.points.last_mut().filter(|_| self.filled < self.stretch) {
			*last = lower(*last, (x, y));
			self.filled += 1;
			return;
		}
		if self.points.len() == 2 * POINTS {
			self.points = self.points.chunks(2).map(|pair| lower(pair[0], pair[1])).collect();
			self.stretch *= 2;
		}
		self.points.push((x, y));
		self.filled = 1;
	}

	pub fn with(mut self, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
		points.into_iter().for_each(|(x, y)| self.push(x, y));
		self
	}
}

/// A path for `--plot`. It replaces nothing but an earlier plot, and so never the file of votes.
pub fn path(text: &str) -> anyhow::Result<PathBuf> {
	let path = PathBuf::from(text);
	let is_svg = path.extension().is_none_or(|extension| extension.eq_ignore_ascii_case("svg"));
	ensure!(is_svg, "a plot is SVG, so its name must end in .svg");
	crate::report::output(text, &["<svg", "<?xml"], "SVG")
}

pub struct Chart<'a> {
	pub title: &'a str,
	pub x_label: &'a str,
	pub y_label: &'a str,
	/// Points outside it are drawn along its edge.
	pub y_range: Range<f64>,
	pub lines: Vec<Line>,
}

impl Chart<'_> {
	pub fn save(&self, path: &Path) -> anyhow::Result<()> {
		std::fs::write(path, self.svg()?)
			.with_context(|| format!("cannot write the plot {}", path.display()))
	}

	/// Its points as CSV, a row for each.
	pub fn save_data(&self, path: &Path) -> csv::Result<()> {
		let mut file = csv::Writer::from_path(path)?;
		file.write_record(["line", self.x_label, self.y_label])?;
		for line in &self.lines {
			line.points.iter().try_for_each(|(x, y)| file.serialize((&line.label, x, y)))?;
		}
		Ok(file.flush()?)
	}

	fn svg(&self) -> anyhow::Result<String> {
		let xs = || self.lines.iter().flat_map(|line| &line.points).map(|point| point.0);
		let first = xs().reduce(f64::min).unwrap_or(0.0);
		let last = xs().reduce(f64::max).filter(|last| *last > first).unwrap_or(first + 1.0);
		let Range { start: low, end: high } = self.y_range;
		let margin = (high - low) / 50.0;

		let mut svg = String::new();
		let area = SVGBackend::with_string(&mut svg, (800, 420)).into_drawing_area();
		area.fill(&WHITE)?;
		let mut chart = ChartBuilder::on(&area)
			.caption(self.title, ("sans-serif", 22))
			.margin(14)
			.margin_right(28)
			.x_label_area_size(44)
			.y_label_area_size(58)
			.build_cartesian_2d(first..last, low - margin..high + margin)?;
		let label = |value: &f64| ((value * 1e6).round() / 1e6 + 0.0).to_string();
		chart
			.configure_mesh()
			.light_line_style(TRANSPARENT)
			.bold_line_style(BLACK.mix(0.08))
			.label_style(("sans-serif", 16))
			.x_label_formatter(&label)
			.y_label_formatter(&label)
			.x_desc(self.x_label)
			.y_desc(self.y_label)
			.draw()?;
		let (mut colours, mut references) = (COLOURS.iter().cycle(), REFERENCES.iter().cycle());
		for line in &self.lines {
			let points: Vec<_> =
				line.points.iter().map(|&(x, y)| (x, y.clamp(low, high))).collect();
			let colour = if line.is_reference { references.next() } else { colours.next() };
			let style = colour.unwrap_or(&BLACK).stroke_width(2);
			let series = match line.is_reference {
				false => chart.draw_series(LineSeries::new(points, style))?,
				true => chart.draw_series(DashedLineSeries::new(points, 7, 5, style))?,
			};
			series
				.label(&line.label)
				.legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
		}
		chart
			.configure_series_labels()
			.position(SeriesLabelPosition::LowerRight)
			.label_font(("sans-serif", 16))
			.background_style(WHITE.mix(0.85))
			.draw()?;
		area.present()?;
		drop((chart, area));
		Ok(svg)
	}
}

//! The plots, all on logarithmic axes.

use std::path::Path;

use plotters::coord::combinators::LogCoord;
use plotters::prelude::*;

use crate::results::{Size, Time};

type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<LogCoord<f64>, LogCoord<f64>>>;

/// Colours that stay apart for colour-blind readers.
const COLOURS: [(&str, RGBColor); 6] = [
    ("sufstat", RGBColor(213, 94, 0)),
    ("genedex", RGBColor(0, 114, 178)),
    ("sdsl", RGBColor(0, 158, 115)),
    ("suffix array", RGBColor(204, 121, 167)),
    ("pointer tree + answers", RGBColor(0, 0, 0)),
    ("pointer tree", RGBColor(130, 130, 130)),
];

type Point = (f64, f64);

fn colour(contender: &str) -> RGBColor {
    let contender = match contender {
        "default" => "genedex",
        "repetitive" => "sufstat",
        "genedex flat" | "ropebwt3" => "sdsl",
        "ropebwt3 with samples" => "suffix array",
        other => other,
    };
    COLOURS
        .iter()
        .find(|(name, _)| contender.starts_with(name))
        .map_or(RGBColor(230, 159, 0), |&(_, colour)| colour)
}

fn plot(
    file: &Path,
    title: &str,
    [x_label, y_label]: [&str; 2],
    points: &[(f64, f64)],
    x_room: f64,
    draw: impl FnOnce(&mut Chart),
) {
    let extent = |values: Vec<f64>, room: f64| {
        let (low, high) = values
            .iter()
            .fold((f64::MAX, 0.0f64), |(low, high), &value| {
                (low.min(value), high.max(value))
            });
        // Plotters puts no ticks below the first power of ten.
        let power_below = 10f64.powf(low.log10().floor());
        (power_below.min(low / 2.0)..high * room).log_scale()
    };
    let (xs, ys) = points.iter().copied().unzip();
    let area = SVGBackend::new(file, (820, 480)).into_drawing_area();
    area.fill(&WHITE).unwrap();
    let mut builder = ChartBuilder::on(&area);
    builder
        .caption(title, ("sans-serif", 20))
        .margin(16)
        .x_label_area_size(48)
        .y_label_area_size(72);
    let mut chart = builder
        .build_cartesian_2d(extent(xs, x_room), extent(ys, 2.0))
        .unwrap();
    // The other ticks' labels would run into each other.
    let plain = |value: &f64| {
        let label = (*value as f32).to_string();
        let is_round = ["1", "2", "5"].contains(&label.trim_matches(['0', '.']));
        if is_round { label } else { String::new() }
    };
    let mut mesh = chart.configure_mesh();
    mesh.x_desc(x_label)
        .y_desc(y_label)
        .x_label_formatter(&plain)
        .y_label_formatter(&plain);
    mesh.label_style(("sans-serif", 15))
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08))
        .draw()
        .unwrap();
    draw(&mut chart);
    area.present().unwrap();
}

/// Marks the points, and labels each at the nearest place that is clear of marks and other labels.
fn label_all(chart: &mut Chart, points: Vec<((f64, f64), &str)>) {
    // Boxes in pixels: left, right and middle row.
    let marks = points.iter().map(|(point, _)| chart.backend_coord(point));
    let mut taken: Vec<(i32, i32, i32)> = marks.map(|(x, y)| (x - 4, x + 4, y)).collect();
    for (point, name) in points {
        let shown = name.strip_prefix("sufstat ").unwrap_or(name);
        let (x, y) = chart.backend_coord(&point);
        let width = 8 * shown.len() as i32;
        let colour = colour(name);
        let near = [
            (8, 0),
            (8, -12),
            (8, 12),
            (8, -18),
            (8, 18),
            (-8 - width, 0),
            (-8 - width, -12),
            (-8 - width, 12),
        ];
        let far = (2..).flat_map(|step| [(12 * step, -6 * step), (12 * step, 6 * step)]);
        let is_clear = |&(right, down): &(i32, i32)| {
            taken.iter().all(|&(start, end, row)| {
                (y + down - row).abs() >= 12 || end < x + right || x + right + width < start
            })
        };
        let (right, down) = near.into_iter().chain(far).find(is_clear).unwrap();
        taken.push((x + right, x + right + width, y + down));
        let leader = PathElement::new(
            [(0, 0), if right > 8 { (right - 2, down) } else { (0, 0) }],
            colour.mix(0.5),
        );
        let text = Text::new(
            shown.to_owned(),
            (right, down - 6),
            ("sans-serif", 15).into_font().color(&colour),
        );
        let mark = Circle::new(
            (0, 0),
            if name == "sufstat" { 6 } else { 4 },
            colour.filled(),
        );
        chart
            .draw_series([EmptyElement::at(point) + leader + mark + text])
            .unwrap();
    }
}

pub fn draw(folder: &Path, text: &str, sizes: &[&Size], times: &[&Time]) {
    let placed = times
        .iter()
        .filter(|time| time.workload == "sampled all batch 12")
        .filter_map(|time| {
            Some((
                (
                    sizes
                        .iter()
                        .find(|size| size.contender == time.contender)?
                        .bits,
                    time.mean / 1e3,
                ),
                time.contender.as_str(),
            ))
        });
    // The mapped index has the size of the loaded one, and would hide it.
    let placed: Vec<_> = placed
        .filter(|(_, name)| *name != "sufstat mapped")
        .collect();
    let title = format!("Space against time: all statistics of 12-letter patterns, {text}");
    let points: Vec<_> = placed.iter().map(|&(point, _)| point).collect();
    plot(
        &folder.join(format!("{text}-space.svg")),
        &title,
        ["bits a letter", "µs a pattern"],
        &points,
        4.5,
        |chart| label_all(chart, placed),
    );

    let series = COLOURS.map(|(name, _)| {
        let own = times
            .iter()
            .filter(|time| time.workload.starts_with("by occurrences") && time.contender == name);
        (
            name,
            own.map(|time| (time.occurrences / time.patterns, time.mean / 1e3))
                .collect::<Vec<_>>(),
        )
    });
    draw_curves(
        &folder.join(format!("{text}-occurrences.svg")),
        &format!("Time against occurrences: all statistics, {text}"),
        ["occurrences of the pattern", "µs a pattern"],
        &series,
    );
    draw_locating(folder, text, sizes, times);
}

fn draw_curves(file: &Path, title: &str, labels: [&str; 2], curves: &[(&str, Vec<Point>)]) {
    let points: Vec<Point> = curves
        .iter()
        .flat_map(|(_, points)| points.clone())
        .collect();
    let (least, most) = points
        .iter()
        .fold((f64::MAX, 0.0f64), |(least, most), point| {
            (least.min(point.0), most.max(point.0))
        });
    let room_for_labels = (most / least).powf(0.35);
    plot(file, title, labels, &points, room_for_labels, |chart| {
        for (name, points) in curves {
            let line = LineSeries::new(points.clone(), colour(name).filled().stroke_width(2));
            chart.draw_series(line.point_size(3)).unwrap();
        }
        let ends = curves
            .iter()
            .filter_map(|(name, points)| Some((*points.last()?, *name)));
        label_all(chart, ends.collect());
    });
}

/// A curve for each index, over its rates of sampling.
fn draw_locating(folder: &Path, text: &str, sizes: &[&Size], times: &[&Time]) {
    let curves = ["sufstat", "genedex", "genedex flat"].map(|name| {
        let mut points = Vec::new();
        for size in sizes {
            let is_own = size.contender.split(" sample=").next() == Some(name);
            let locates = |time: &&&Time| {
                time.contender == size.contender && time.workload.contains("locate")
            };
            if is_own && let Some(time) = times.iter().find(locates) {
                points.push((size.bits, time.mean * time.patterns / time.occurrences));
            }
        }
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        (name, points)
    });
    draw_curves(
        &folder.join(format!("{text}-locate.svg")),
        &format!("Locating against space, as the sampling gets denser: {text}"),
        ["bits a letter", "ns an occurrence"],
        &curves,
    );
}

/// From the rows of `collections.sh`, if they have two numbers of haplotypes or more.
pub fn draw_collections(folder: &Path) {
    let rows = std::fs::read_to_string(folder.join("collections.tsv")).unwrap();
    let curves = ["default", "repetitive", "ropebwt3", "ropebwt3 with samples"].map(|name| {
        let point = |row: &str| match row.split('\t').collect::<Vec<_>>()[..] {
            [copies, contender, "MB", size] if contender == name => {
                Some((copies.parse().ok()?, size.parse().ok()?))
            }
            _ => None,
        };
        (name, rows.lines().filter_map(point).collect::<Vec<Point>>())
    });
    if curves[0].1.len() > 1 {
        let title = "Size against the number of human haplotypes, of 3 Mbp each";
        draw_curves(
            &folder.join("collections.svg"),
            title,
            ["haplotypes", "MB"],
            &curves,
        );
    }
}

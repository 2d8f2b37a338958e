//! The results as Markdown.

use crate::measure::Measured;
use crate::plan::{PEERS, Row, Target};
use fanocore_flow::Device;

/// A table for each device with the peers under our rows, then the further inputs and the targets.
pub fn markdown(results: &[(&Row, &Measured)]) -> String {
    let devices = Device::ALL
        .iter()
        .map(|&device| device_table(device, results));
    let tables: Vec<_> = devices
        .chain([other_inputs(results), targets(results)])
        .collect();
    tables.concat()
}

fn table(title: &str, header: &str, rows: Vec<String>) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let rule = "|---".repeat(header.split('|').count());
    let rows: String = rows.iter().map(|row| format!("| {row} |\n")).collect();
    format!("\n### {title}\n\n| {header} |\n{rule}|\n{rows}")
}

fn device_table(device: Device, results: &[(&Row, &Measured)]) -> String {
    let speeds = |speed: f64, cells: u32| {
        let density = 1000.0 * speed / f64::from(cells);
        let density = match density < 100.0 {
            true => format!("{density:.1}"),
            false => grouped(density.round() as usize),
        };
        format!("{} | {density}", grouped(speed.round() as usize))
    };
    let ours = results.iter().filter(|(row, _)| row.device == device);
    let ours = ours.map(|(row, measured)| {
        let main = measured.main_input(row);
        let input = match row.inputs[0] {
            "book1" => String::new(),
            other => format!(", on {other}"),
        };
        format!(
            "`{}`{input} | {} | {} | {:.0} | {:.3} | {} | {} | {:.1}",
            row.core,
            grouped(measured.cells as usize),
            measured.block_rams,
            measured.mhz.floor(),
            main.bytes_per_clock(),
            speeds(measured.mb_per_s(row), measured.cells),
            grouped(main.coded_bytes),
            main.clocks_per_second as f64 / 1e6,
        )
    });
    let peers = PEERS.iter().filter(|peer| peer.device == device);
    let peers = peers.map(|peer| {
        format!(
            "*{}* | {} | | {} | {:.3} | {} | {} |",
            peer.name,
            grouped(peer.cells as usize),
            peer.mhz,
            peer.bytes_per_clock,
            speeds(peer.mb_per_s, peer.cells),
            peer.book1_bytes.map(grouped).unwrap_or_default(),
        )
    });
    let unit = device.area_unit();
    let header = format!(
        "core | {unit} | block RAMs | MHz | bytes/clock | MB/s | MB/s per 1,000 {unit} \
         | compressed bytes | simulation, M clocks/s"
    );
    table(
        &device.name().to_uppercase(),
        &header,
        ours.chain(peers).collect(),
    )
}

fn other_inputs(results: &[(&Row, &Measured)]) -> String {
    let lines = results.iter().flat_map(|(row, measured)| {
        row.inputs[1..].iter().map(move |&input| {
            let run = &measured.inputs[input];
            let (rate, size) = (run.bytes_per_clock(), grouped(run.coded_bytes));
            format!("`{}` | `{input}` | {rate:.3} | {size}", row.core)
        })
    });
    let header = "core | file | bytes/clock | compressed bytes";
    table("Other files", header, lines.collect())
}

fn targets(results: &[(&Row, &Measured)]) -> String {
    let held = results.iter().filter(|(row, _)| !row.targets.is_empty());
    let lines = held.map(|(row, measured)| {
        let list = |met: bool| {
            let targets = row
                .targets
                .iter()
                .filter(|&&t| measured.meets(row, t) == met);
            let words: Vec<_> = targets.map(|&target| in_words(row, target)).collect();
            words.join("; ")
        };
        let device = row.device.name().to_uppercase();
        format!(
            "`{}` | {device} | {} | {}",
            row.core,
            list(true),
            list(false)
        )
    });
    table("Targets", "core | device | met | missed", lines.collect())
}

fn in_words(row: &Row, target: Target) -> String {
    match target {
        Target::BytesPerClock(input, least) => format!("{least:.2} bytes/clock on {input}"),
        Target::OutputBytes(input, most) => format!("{input} in {} bytes", grouped(most)),
        Target::Mhz(least) => format!("{least} MHz"),
        Target::MbPerS(least) => format!("{} MB/s", grouped(least as usize)),
        Target::Cells(most) => format!("{} {}", grouped(most as usize), row.device.area_unit()),
        Target::MillionClocksPerS(least) => format!("{least} M simulated clocks/s"),
    }
}

/// With a comma between thousands.
pub fn grouped(number: usize) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), number % 1000),
    }
}

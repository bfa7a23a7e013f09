//! Named columns of numbers, with every digit kept.

/// CSV with a header, or a NumPy structured array of this `shape`, by the file's `ending`.
pub fn write(ending: &str, shape: &[usize], columns: &[(String, &[f64])]) -> Vec<u8> {
    let rows = (0..shape.iter().product())
        .map(|row: usize| columns.iter().map(move |(_, values)| values[row]));
    if ending == "csv" {
        let header = columns.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(",");
        let lines = rows.map(|row| row.map(number).collect::<Vec<_>>().join(","));
        return [header]
            .into_iter()
            .chain(lines)
            .flat_map(|line| (line + "\n").into_bytes())
            .collect();
    }
    let fields: String = columns.iter().map(|(name, _)| format!("('{name}', '<f8'), ")).collect();
    let sizes: String = shape.iter().map(|size| format!("{size}, ")).collect();
    let header = format!("{{'descr': [{fields}], 'fortran_order': False, 'shape': ({sizes}), }}");
    // The data starts at a multiple of 64 bytes, after a newline. Only version 3 takes UTF-8.
    let (version, width) = if header.is_ascii() { (1, 2) } else { (3, 4) };
    let before = header.len() + 9 + width;
    let header = header + &" ".repeat(before.next_multiple_of(64) - before) + "\n";
    let length = &(header.len() as u32).to_le_bytes()[..width];
    let mut bytes = [&b"\x93NUMPY"[..], &[version, 0], length, header.as_bytes()].concat();
    bytes.extend(rows.flatten().flat_map(f64::to_le_bytes));
    bytes
}

/// The shortest text that reads back as the same number.
pub fn number(value: f64) -> String {
    serde_json::Value::from(value).to_string()
}

//! One stable sort for short lists of any type. Each use of the standard library's adds two
//! kilobytes to the download.

/// By rising `key`.
pub fn sort_by_number<T>(items: &mut Vec<T>, key: impl Fn(&T) -> f64) {
    let order = order(items.iter().map(key).zip(0..).collect());
    let mut old: Vec<Option<T>> = items.drain(..).map(Some).collect();
    items.extend(order.into_iter().filter_map(|(_, position)| old[position].take()));
}

#[inline(never)]
fn order(mut keys: Vec<(f64, usize)>) -> Vec<(f64, usize)> {
    keys.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    keys
}

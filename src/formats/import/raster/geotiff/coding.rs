//! What a band's stored numbers stand for, by GDAL's tags and by its side file.

use super::Tiff;
use crate::formats::import::Account;
use crate::formats::import::account::rounded;
use crate::formats::import::numbers::is_mark;
use crate::formats::import::source::data_text;
use tiff::tags::Tag;

const GDAL_METADATA: Tag = Tag::Unknown(42112);

/// value = scale·stored + offset, unless the stored number is the mark for no data.
pub struct Coding {
    scale: f64,
    offset: f64,
    mark: Option<f64>,
}

impl Coding {
    /// As in GDAL, the `side_file` (.aux.xml) overrules the tags.
    pub fn of(
        file: &mut Tiff,
        side_file: Option<&[u8]>,
        band: usize,
        account: &mut Account,
    ) -> Self {
        let metadata = file.get_tag_ascii_string(GDAL_METADATA).unwrap_or_default();
        let tagged = |role: &str| {
            let attributes = [format!("role=\"{role}\""), format!("sample=\"{band}\"")];
            number(element(&metadata, "Item", &attributes)?)
        };
        let side = side_file.map(data_text).unwrap_or_default();
        let own = element(&side, "PAMRasterBand", &[format!("band=\"{}\"", band + 1)]);
        let beside = |name: &str| number(element(own?, name, &[])?);
        let mark = file.get_tag_ascii_string(Tag::GdalNodata).ok().and_then(|mark| number(&mark));
        let coding = Self {
            scale: beside("Scale").or(tagged("scale")).unwrap_or(1.0),
            offset: beside("Offset").or(tagged("offset")).unwrap_or(0.0),
            mark: beside("NoDataValue").or(mark),
        };
        if side_file.is_some() {
            account.read("the side file .aux.xml, for any scale, offset and mark for no data");
        }
        if ["GeoTransform", "SRS"].iter().any(|name| element(&side, name, &[]).is_some()) {
            account.doubt("The position in the side file .aux.xml was not used.");
        }
        if [coding.scale, coding.offset] != [1.0, 0.0] {
            let [scale, offset] = [coding.scale, coding.offset].map(|value| rounded(value, 9));
            account.read(format!("a scale of {scale} and an offset of {offset}"));
        }
        coding
    }

    /// NaN for no data.
    pub fn value(&self, stored: f64) -> f64 {
        let is_blank = self.mark.is_some_and(|mark| is_mark(stored, mark));
        if is_blank { f64::NAN } else { self.scale * stored + self.offset }
    }
}

/// A mark may be infinite.
fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok()
}

/// The contents of the first element of this name with these attributes. GDAL writes them so
/// plainly that no parser is needed.
fn element<'a>(xml: &'a str, name: &str, attributes: &[String]) -> Option<&'a str> {
    let (opening, closing) = (format!("<{name}"), format!("</{name}>"));
    let mut elements = xml.split(&opening).skip(1).filter_map(|rest| rest.split_once('>'));
    let (_, rest) = elements.find(|(tag, _)| attributes.iter().all(|one| tag.contains(one)))?;
    Some(rest.split_once(&closing)?.0)
}

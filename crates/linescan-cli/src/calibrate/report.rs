//! What `linescan calibrate` prints. `first` is always the number of the line's first pixel.

use super::wavelengths::Wavelengths;

/// Each line with its residual, and where the axis can be trusted.
pub(super) fn axis(found: &Wavelengths, first: f64) -> String {
    let Wavelengths { axis, trusted, origin, lines, tolerance } = found;
    let mut text = format!("{origin}\n");
    if !lines.is_empty() {
        text += "    pixel         nm   residual\n";
    }
    let mut squares = 0.0;
    for &((pixel, nm), ref remark) in lines {
        let residual = nm - axis.at(pixel);
        squares += residual * residual;
        let row = format!("{:9.2} {nm:10.3} {residual:+10.3}  {remark}", first + f64::from(pixel));
        text.extend([row.trim_end(), "\n"]);
    }
    text += &format!(
        "degree {}",
        axis.coefficients().iter().rposition(|&term| term != 0.0).unwrap_or(0)
    );
    if !lines.is_empty() {
        text += &format!(", residuals {:.3} nm rms", (squares / lines.len() as f64).sqrt());
    }
    let [from, to] = [*trusted.start(), *trusted.end()]
        .map(|pixel| format!("{:.0} ({:.1} nm)", first + f64::from(pixel), axis.at(pixel)));
    text += &format!("\ntrusted from pixel {from} to {to}");
    if let Some(tolerance) = tolerance {
        let (start, end) = (*trusted.start(), *trusted.end());
        let nm = tolerance * ((axis.at(end) - axis.at(start)) / f64::from(end - start)).abs();
        text += &format!(", to within about {nm:.2} nm");
    }
    text + "\n"
}

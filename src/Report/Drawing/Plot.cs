namespace AtRisk.Report;

/// <summary>A finished drawing. It has no ids, styles or scripts, so that any number can stand in one page and any editor can open one.</summary>
/// <param name="Name">What it shows, as part of a file name.</param>
/// <param name="Title">A heading.</param>
/// <param name="Caption">How to read it.</param>
/// <param name="Width">In the units of the drawing.</param>
/// <param name="Height">In the units of the drawing.</param>
/// <param name="Shapes">The elements of the SVG.</param>
internal sealed record Plot(string Name, string Title, string Caption, double Width, double Height, Markup Shapes)
{
    /// <summary>The mean width of a letter, a little generous, for leaving room without measuring a font.</summary>
    public const double LetterWidth = 7.4;

    /// <summary>The drawing as an element of a page, which scales it.</summary>
    public Markup Inline() =>
        new Markup().Add($"<svg viewBox='0 0 {Width} {Height}' role='img' aria-label='{Title}' font-size='13' fill='{Colours.Ink}'>{Shapes}</svg>");

    /// <summary>The drawing as a file, under its title.</summary>
    public string File()
    {
        const double Heading = 36;
        var width = Width + 24;
        var height = Height + Heading + 10;
        return new Markup()
            .Add($"<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='0 0 {width} {height}' role='img' ")
            .Add($"font-family='Helvetica, Arial, sans-serif' font-size='13' fill='{Colours.Ink}'>\n<title>{Title}</title><desc>{Caption}</desc>\n")
            .Add($"<rect width='{width}' height='{height}' fill='#fff'/>")
            .Add($"<text x='12' y='23' font-weight='bold'>{PlainText.Shortened(Title, (int)(Width / LetterWidth))}</text>\n")
            .Add($"<g transform='translate(12 {Heading})'>{Shapes}</g>\n</svg>\n")
            .ToString();
    }
}

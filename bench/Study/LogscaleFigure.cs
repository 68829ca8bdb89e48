using System.Xml.Linq;

namespace HrvStream.Study;

/// <summary>The paper's logscale figure: how far the mean C1(j) is from true scaling, with and without the correction.</summary>
internal static class LogscaleFigure
{
    private const int PanelWidth = 420;
    private const int Left = 60;
    private const int Top = 70;
    private const int Width = 350;
    private const int Height = 260;

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private static readonly (double P, string Colour)[] Curves = [(0.5, "#0072b2"), (1, "#d55e00"), (2, "#009e73"), (5, "#cc79a7")];

    public static string Draw(Case[] cases)
    {
        int width = (cases.Length * PanelWidth) + 10;
        var root = Element(
            "svg", ("viewBox", $"0 0 {width} {Top + Height + 50}"), ("width", width), ("font-family", "sans-serif"), ("font-size", 13), ("fill", "#222"));
        root.Add(Element("rect", ("width", "100%"), ("height", "100%"), ("fill", "white")));
        for (int i = 0; i < Curves.Length; i++)
        {
            root.Add(Key(Left + (90 * i), $"p = {Curves[i].P}", Curves[i].Colour, corrected: true));
        }

        root.Add(Key(Left + PanelWidth, "corrected", "#222", corrected: true), Key(Left + PanelWidth + 120, "uncorrected", "#222", corrected: false));
        root.Add(cases.Reverse().Select((c, i) => Panel(c, Left + (i * PanelWidth))));
        return $"{root}\n";
    }

    private static IEnumerable<XElement> Panel(Case c, int left)
    {
        var curves = (
            from corrected in Enumerable.Range(0, 2).Select(i => i == 1)
            from curve in Curves
            select (curve.Colour, Corrected: corrected, Mean: c.Leaders[curve.P].MeanDepartures(c.Theory.C1, corrected))).ToArray();
        int scales = curves[0].Mean.Length, low = (int)Math.Floor(curves.Min(curve => curve.Mean.Min()));
        double high = Math.Max(0, curves.Max(curve => curve.Mean.Max())) + 0.3;
        double X(double j) => left + (Width * (j - 1) / (scales - 1));
        double Y(double value) => Top + (Height * (high - value) / (high - low));

        yield return Text(left + (Width / 2), Top - 12, $"{c.Subject.Name}, p0 = {Markdown.Plain(c.P0)} (c1 = {c.Theory.C1:F2})", "middle");
        yield return Text(left + (Width / 2), Top + Height + 40, "scale j (1 is the finest)", "middle");
        var label = Text(0, 0, "C1(j) − theory", "middle");
        label.SetAttributeValue("transform", $"translate({left - 34} {Top + (Height / 2)}) rotate(-90)");
        yield return label;
        for (int value = low; value <= high; value++)
        {
            yield return Line([(left, Y(value)), (left + Width, Y(value))], value == 0 ? "#888" : "#e4e4e4", 1);
            yield return Text(left - 8, Y(value) + 4, $"{value}", "end");
        }

        for (int j = 1; j <= scales; j += 2)
        {
            yield return Text(X(j), Top + Height + 18, $"{j}", "middle");
        }

        foreach (var (colour, corrected, mean) in curves)
        {
            yield return Line(mean.Select((value, i) => (X(i + 1), Y(value))), colour, 2, dashed: !corrected);
        }
    }

    private static XElement[] Key(int x, string text, string colour, bool corrected) =>
        [Line([(x, 20), (x + 26, 20)], colour, 2, dashed: !corrected), Text(x + 32, 24, text, "start")];

    private static XElement Line(IEnumerable<(double X, double Y)> points, string colour, int width, bool dashed = false) => Element(
        "polyline",
        ("points", string.Join(' ', points.Select(point => $"{point.X:F1},{point.Y:F1}"))),
        ("fill", "none"),
        ("stroke", colour),
        ("stroke-width", width),
        ("stroke-dasharray", dashed ? "6 4" : "none"));

    private static XElement Text(double x, double y, string text, string anchor)
    {
        var element = Element("text", ("x", Math.Round(x, 1)), ("y", Math.Round(y, 1)), ("text-anchor", anchor));
        element.Value = text;
        return element;
    }

    private static XElement Element(string name, params (string Name, object Value)[] attributes) =>
        new(Svg + name, attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value)));
}

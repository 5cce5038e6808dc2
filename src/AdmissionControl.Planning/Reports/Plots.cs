using System.Text;
using AdmissionControl.Core;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace AdmissionControl.Planning;

/// <summary>Draws the plots of a report as SVG.</summary>
public static class Plots
{
    // In pixels.
    private const int Width = 760;
    private const int LineChartHeight = 380;
    private const int BarChartBaseHeight = 70;
    private const int HeightPerBar = 24;
    private const int LabelBaseWidth = 10;
    private const int WidthPerCharacter = 7;
    private const int PixelsPerTick = 80;
    private const int ValueBaseMargin = 4;
    private const int ValueMarginPerCharacter = 2;

    // The value axes run a little past the longest bar.
    private const double ShareAxisMaximum = 104;
    private const double PoolAxisMargin = 1.12;
    private const double GapAxisMargin = 1.05;

    private const byte BarOpacity = 150;
    private const int MaxLabelLength = 40;
    private const int LegendPaddingCharacters = 10;

    private const char NoBreakSpace = '\u00A0';
    private const char ZeroWidthSpace = '\u200B';
    private const char ReplacementCharacter = '\uFFFD';

    // The colours are from Okabe and Ito's palette, which colour-blind readers can tell apart.
    private static readonly Dictionary<string, (OxyColor Colour, MarkerType Marker)> MethodStyles = new()
    {
        [Methods.Tuned] = (OxyColor.Parse("#0072B2"), MarkerType.Circle),
        [Methods.FixedPoint] = (OxyColor.Parse("#D55E00"), MarkerType.Square),
        [Methods.FirstFit] = (OxyColor.Parse("#009E73"), MarkerType.Triangle),
        [Methods.MaxReward] = (OxyColor.Parse("#E69F00"), MarkerType.Diamond),
        [Methods.MinCost] = (OxyColor.Parse("#CC79A7"), MarkerType.Cross),
        [Methods.Random] = (OxyColor.Parse("#777777"), MarkerType.Plus),
        [RouteBaselines.Cspf] = (OxyColor.Parse("#D55E00"), MarkerType.Square),
        [RouteBaselines.InverseRoom] = (OxyColor.Parse("#E69F00"), MarkerType.Diamond),
    };

    private static readonly OxyColor TunedColour = MethodStyles[Methods.Tuned].Colour;
    private static readonly OxyColor NeutralColour = OxyColor.Parse("#A9B4BE");

    /// <summary>Draws a bar chart of each method's revenue as a share of the bound.</summary>
    public static string Shares(Comparison comparison)
    {
        List<Bar> bars = [];
        foreach (var outcome in comparison.Outcomes)
        {
            var colour = outcome.Method == Methods.Tuned ? TunedColour : NeutralColour;
            bars.Add(new Bar(outcome.Method, 100 * outcome.Result.Share.Mean, colour));
        }

        var plot = CreateBarChart("revenue, % of the bound that no policy can pass", FormatShare, bars, ShareAxisMaximum);
        plot.Annotations.Add(new LineAnnotation
        {
            Type = LineAnnotationType.Vertical,
            X = 100,
            Color = OxyColors.Black,
            LineStyle = LineStyle.Dash,
        });
        return ExportSvg(plot, id: "methods", BarChartHeight(bars.Count));
    }

    /// <summary>Draws a bar chart of one value for each pool.</summary>
    /// <param name="id">A name that no other plot on the page has.</param>
    internal static string PoolBars(
        string id, string axisTitle, Func<double, string> formatValue, IReadOnlyList<(string Name, double Value)> pools)
    {
        var bars = pools.Select(pool => new Bar(ToSafeLabel(pool.Name), pool.Value, TunedColour)).ToList();
        var maxValue = pools.Max(pool => pool.Value);
        var axisMaximum = maxValue > 0 ? PoolAxisMargin * maxValue : 1;

        var plot = CreateBarChart(axisTitle, formatValue, bars, axisMaximum);
        return ExportSvg(plot, id, BarChartHeight(bars.Count));
    }

    /// <summary>Draws a line chart of how far each method's revenue is below the bound, with confidence intervals.</summary>
    /// <param name="id">A name that no other plot on the page has.</param>
    /// <param name="axisTitle">The title of the horizontal axis.</param>
    /// <param name="logarithmic">Whether the horizontal axis is logarithmic.</param>
    internal static string GapCurves(string id, string axisTitle, bool logarithmic, IReadOnlyList<Curve> curves)
    {
        Axis horizontalAxis = logarithmic ? new LogarithmicAxis() : new LinearAxis();
        horizontalAxis.Position = AxisPosition.Bottom;
        horizontalAxis.Title = axisTitle;
        horizontalAxis.MinimumPadding = 0.03;
        horizontalAxis.MaximumPadding = 0.03;

        // OxyPlot would fit the axis to the points, and cut off the tops of their intervals.
        var highestGaps = curves.SelectMany(curve => curve.Points).Select(point => 100 * (1 - point.Share.Mean + point.Share.HalfWidth));

        var plot = CreatePlot();
        plot.Axes.Add(horizontalAxis);
        plot.Axes.Add(new LinearAxis
        {
            Title = "gap to the bound, %",
            AxisTitleDistance = 12,
            Minimum = 0,
            AbsoluteMinimum = 0,
            Maximum = GapAxisMargin * Math.Max(1, highestGaps.DefaultIfEmpty(0).Max()),
            MajorGridlineStyle = LineStyle.Dot,
        });
        plot.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.RightTop,
            LegendLineSpacing = 6,
        });

        foreach (var curve in curves)
        {
            AddGapCurve(plot, curve);
        }

        return ExportSvg(plot, id, LineChartHeight);
    }

    private static void AddGapCurve(PlotModel plot, Curve curve)
    {
        var (colour, marker) = MethodStyles[curve.Method];
        var errorBars = new ScatterErrorSeries { MarkerType = MarkerType.None, ErrorBarColor = colour, ErrorBarStopWidth = 3 };
        var line = new LineSeries
        {
            // A legend clips its text to the width that OxyPlot estimates, so the padding makes that estimate larger.
            Title = curve.Method + new string(NoBreakSpace, LegendPaddingCharacters),
            Color = colour,
            MarkerType = marker,
            MarkerFill = colour,
            MarkerStroke = colour,
        };

        foreach (var (x, share) in curve.Points)
        {
            var gapPercent = 100 * (1 - share.Mean);
            line.Points.Add(new DataPoint(x, gapPercent));
            errorBars.Points.Add(new ScatterErrorPoint(x, gapPercent, errorX: 0, errorY: 100 * share.HalfWidth));
        }

        plot.Series.Add(errorBars);
        plot.Series.Add(line);
    }

    private static PlotModel CreateBarChart(string axisTitle, Func<double, string> formatValue, List<Bar> bars, double axisMaximum)
    {
        // The axis is reversed, so that the first bar is at the top.
        var labelAxis = new CategoryAxis
        {
            Position = AxisPosition.Left,
            TickStyle = TickStyle.None,
            GapWidth = 0.4,
            StartPosition = 1,
            EndPosition = 0,
        };

        // OxyPlot fills in a value from the item's property of that name. It centres the text on too small a width, so a longer value
        // needs more room beside the axis.
        var valueMargin = ValueBaseMargin + (ValueMarginPerCharacter * bars.Max(bar => formatValue(bar.Value).Length));
        var series = new BarSeries { LabelFormatString = "{Text}", LabelPlacement = LabelPlacement.Base, LabelMargin = valueMargin };
        foreach (var bar in bars)
        {
            labelAxis.Labels.Add(bar.Label + NoBreakSpace);
            var colour = OxyColor.FromAColor(BarOpacity, bar.Colour);
            series.Items.Add(new LabelledBarItem { Value = bar.Value, Text = formatValue(bar.Value), Color = colour });
        }

        // A browser draws text wider than OxyPlot estimates, so the left margin is set here. NaN leaves the others automatic.
        var leftMargin = LabelBaseWidth + (WidthPerCharacter * labelAxis.Labels.Max(label => label.Length));

        var plot = CreatePlot();
        plot.PlotMargins = new OxyThickness(leftMargin, double.NaN, double.NaN, double.NaN);
        plot.Axes.Add(labelAxis);
        plot.Axes.Add(new LinearAxis
        {
            Position = AxisPosition.Bottom,
            Title = axisTitle,
            Minimum = 0,
            Maximum = axisMaximum,
            IntervalLength = PixelsPerTick,
            LabelFormatter = tick => ReadableNumber.Format(tick),
        });
        plot.Series.Add(series);
        return plot;
    }

    private static PlotModel CreatePlot() => new()
    {
        Background = OxyColors.White,
        DefaultFont = "Arial",
        PlotAreaBorderThickness = new OxyThickness(left: 1, top: 0, right: 0, bottom: 1),
    };

    private static string FormatShare(double percent) => Percentage.Format(percent / 100, decimals: 1);

    private static int BarChartHeight(int barCount) => BarChartBaseHeight + (HeightPerBar * barCount);

    /// <summary>Shortens a name from the model, and changes the characters that XML or OxyPlot would not show as they are.</summary>
    private static string ToSafeLabel(string name)
    {
        var label = new StringBuilder();
        foreach (var rune in name.EnumerateRunes().Take(MaxLabelLength))
        {
            var isUnsafeInXml = Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF;
            if (isUnsafeInXml)
            {
                label.Append(ReplacementCharacter);
                continue;
            }

            // OxyPlot reads ^{ and _{ as markup.
            if (rune.Value == '{')
            {
                label.Append(ZeroWidthSpace);
            }

            label.Append(rune.ToString());
        }

        return label.ToString();
    }

    private static string ExportSvg(PlotModel plot, string id, int height)
    {
        var svg = SvgExporter.ExportToString(plot, Width, height, isDocument: false);

        // Several plots share a page, so each needs its own ids.
        svg = svg.Replace("id=\"clipPath", $"id=\"{id}", StringComparison.Ordinal);
        svg = svg.Replace("\"url(#clipPath", $"\"url(#{id}", StringComparison.Ordinal);

        svg = svg.Replace("font-family=\"Arial\"", "font-family=\"Arial, Helvetica, sans-serif\"", StringComparison.Ordinal);

        // A view box lets the page shrink the plot.
        return svg.Replace("<svg ", $"<svg viewBox=\"0 0 {Width} {height}\" ", StringComparison.Ordinal);
    }

    private sealed record Bar(string Label, double Value, OxyColor Colour);

    private sealed class LabelledBarItem : BarItem
    {
        public required string Text { get; init; }
    }
}

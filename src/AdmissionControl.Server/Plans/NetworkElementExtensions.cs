using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Server.Plans;

/// <summary>Finds links and nodes in a model, and names them in messages.</summary>
internal static class NetworkElementExtensions
{
    /// <returns>"link" or "node", which is also the name of the field in a request.</returns>
    public static string KindName(this NetworkElement element) => element.Kind == ElementKind.Link ? "link" : "node";

    /// <returns>Its kind and its quoted name, in a form that is safe to log.</returns>
    public static string Describe(this NetworkElement element) => $"{element.KindName()} {SafeText.Quote(element.Name)}";

    public static bool IsIn(this NetworkElement element, Model model)
    {
        var graph = model.Graph;
        var position = element.Kind == ElementKind.Link ? graph.FindLink(element.Name) : graph.FindNode(element.Name);
        return position >= 0;
    }

    public static IEnumerable<string> NamesOfItsKindIn(this NetworkElement element, Model model) =>
        element.Kind == ElementKind.Link ? model.Graph.Links : model.Graph.Nodes;
}

namespace AdmissionControl.Core;

/// <summary>A name in a request by its ends that the model does not have.</summary>
internal sealed record UnknownName(RouteField Field, string Name);

/// <summary>The parts of <see cref="RouteTerms"/> that name something in the model.</summary>
internal enum RouteField
{
    Source,
    Target,
    Class,
    AvoidLinks,
    AvoidNodes,
}

namespace AdmissionControl.Formats;

/// <summary>Which site is meant by text that is the id of one site and the name of another.</summary>
internal enum SiteLookup
{
    /// <summary>The site with that id, as in the network's own file.</summary>
    IdFirst,

    /// <summary>The site with that name, as in a separate file that a person wrote for this network.</summary>
    NameFirst,
}

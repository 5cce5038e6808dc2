namespace AdmissionControl.Formats;

/// <summary>The paths that were chosen for one flow and one bandwidth.</summary>
/// <param name="Paths">Each path is a list of sites.</param>
/// <param name="HasDetours">Whether paths were added to avoid a link that all the others use.</param>
/// <param name="LacksDetours">Whether all the paths use a link that could be avoided, because no path may be added.</param>
internal sealed record PathChoice(List<int[]> Paths, bool HasDetours, bool LacksDetours);

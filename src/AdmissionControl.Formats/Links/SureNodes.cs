namespace AdmissionControl.Formats;

/// <summary>
/// Finds the names in a list of links that are surely nodes. "Total" is one if it is linked to another node or to several names, and
/// otherwise it labels a sum.
/// </summary>
internal static class SureNodes
{
    public static HashSet<string> Find(List<TableRow> rows, EndColumns ends, bool hasHashIds)
    {
        HashSet<string> nodes = [];
        List<(string Label, string Other)> besideTotal = [];
        foreach (var row in rows)
        {
            var source = row[ends.Source];
            var target = row[ends.Target];
            var isComment = row.LooksLikeComment && !hasHashIds && !(TableRow.StartsComment(source) && TableRow.StartsComment(target));
            if (isComment || Placeholders.IsNoName(source) || Placeholders.IsNoName(target))
            {
                continue;
            }

            if (RowSorter.IsTotalLabel(source))
            {
                besideTotal.Add((source, target));
            }
            else if (RowSorter.IsTotalLabel(target))
            {
                besideTotal.Add((target, source));
            }
            else if (!RowSorter.IsTotalLabel(row.FilledTexts.First()))
            {
                nodes.UnionWith([source, target]);
            }
        }

        foreach (var group in besideTotal.GroupBy(item => item.Label, item => item.Other))
        {
            var neighbours = group.Where(other => !RowSorter.IsTotalLabel(other)).Distinct().ToList();
            if (neighbours.Count > 1 || neighbours.Exists(nodes.Contains))
            {
                nodes.UnionWith([group.Key, .. neighbours]);
            }
        }

        return nodes;
    }
}

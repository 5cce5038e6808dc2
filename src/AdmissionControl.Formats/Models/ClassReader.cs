using System.Collections.Immutable;
using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Reads the service classes of a model.</summary>
internal sealed class ClassReader(List<Pool> pools, AmountReader amounts)
{
    private readonly ImmutableArray<SizeShare> _defaultSizes = RouteClass.DefaultSizes(pools);
    private readonly long _largestCapacity = pools.Where(pool => pool.Ends is not null).Select(pool => pool.Capacity).Append(0).Max();

    /// <summary>Returns the classes, or the default class if the model lists none.</summary>
    public ImmutableArray<RouteClass> ReadAll(Field? field)
    {
        if (field is null || field.IsEmptyMap)
        {
            return [new RouteClass(RouteClass.DefaultName, _defaultSizes)];
        }

        var entries = field.ReadNamedEntries("class");
        if (entries.Count > RoutingLimits.MaxClasses)
        {
            field.AddError($"has {entries.Count:N0} classes, and the limit is {RoutingLimits.MaxClasses}");
            return [];
        }

        var classes = entries.ConvertAll(ReadClass);
        Shares.WarnIfPercentagesMislead(entries.Select(entry => entry.Find("share")), classes.Sum(serviceClass => serviceClass.Share));
        return [.. classes];
    }

    private RouteClass ReadClass(Field entry)
    {
        var fields = entry.IsNull ? null : entry.ReadFields("value", "share", "holdingTime", "sizes", "alwaysAdmit");
        var defaults = new RouteClass(entry.Name, ReadSizes(fields?.Optional("sizes")));
        var serviceClass = defaults with
        {
            Value = fields?.Optional("value")?.ReadAmount() ?? defaults.Value,
            Share = fields?.Optional("share")?.ReadShare() ?? defaults.Share,
            HoldingSeconds = fields?.Optional("holdingTime")?.ReadSeconds() ?? defaults.HoldingSeconds,
            AlwaysAdmit = fields?.Optional("alwaysAdmit")?.ReadBoolean() ?? false,
        };
        if (serviceClass is { Value: 0, AlwaysAdmit: false })
        {
            entry.AddWarning("a value of 0 covers no price, so a plan with a forecast refuses all of this class; see \"alwaysAdmit\"");
        }

        return serviceClass;
    }

    private ImmutableArray<SizeShare> ReadSizes(Field? field)
    {
        if (field is null)
        {
            return _defaultSizes;
        }

        var entries = field.ReadMap("a map from size to share, such as {50: 0.4, 200: 0.6}");
        if (entries.Count > RoutingLimits.MaxSizesPerClass)
        {
            field.AddError($"has {entries.Count:N0} sizes, and the limit is {RoutingLimits.MaxSizesPerClass}");
            return _defaultSizes;
        }

        List<SizeShare> sizes = [];
        foreach (var entry in entries)
        {
            var units = amounts.ReadUnits(entry.KeyAsValue(), min: 1);
            var share = entry.ReadShare();
            if (units is null || share is null)
            {
                continue;
            }

            if (sizes.Exists(size => size.Units == units))
            {
                entry.AddError($"the size {units} is given twice");
            }
            else if (units > _largestCapacity && _largestCapacity > 0)
            {
                entry.AddWarning($"{units} units never fit, since the largest capacity is {_largestCapacity}");
            }

            sizes.Add(new SizeShare(units.Value, share.Value));
        }

        var wereAllRead = field.IsMap && sizes.Count == entries.Count;
        if (wereAllRead && sizes.Sum(size => size.Share) == 0)
        {
            field.AddError("needs at least one size with a share above zero");
        }

        Shares.WarnIfPercentagesMislead(entries, sizes.Sum(size => size.Share));
        return [.. sizes];
    }
}

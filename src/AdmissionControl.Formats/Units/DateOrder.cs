namespace AdmissionControl.Formats;

/// <summary>Which comes first in a date such as 01/02/2030.</summary>
internal enum DateOrder
{
    DayFirst,
    MonthFirst,
}

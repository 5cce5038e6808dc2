namespace AdmissionControl.Formats;

/// <summary>What a caller is allowed to do. Each role may do everything that the roles before it may.</summary>
public enum Role
{
    Viewer,
    Controller,
    Operator,
}

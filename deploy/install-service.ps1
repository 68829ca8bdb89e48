<#
.SYNOPSIS
Installs, upgrades or removes HrvStream as a Windows Service.

.DESCRIPTION
Run it as an administrator from the folder of a win-x64 build. The program is copied to
%ProgramFiles%\HrvStream, with the settings beside it. The store is in %ProgramData%\HrvStream.
An upgrade keeps both settings and store, and so does -Uninstall.
#>
#Requires -RunAsAdministrator
[CmdletBinding()]
param([switch] $Uninstall)

$ErrorActionPreference = 'Stop'
$name = 'HrvStream'
$account = "NT SERVICE\$name"
$programs = Join-Path $env:ProgramFiles $name
$data = Join-Path $env:ProgramData $name
$settings = Join-Path $programs 'appsettings.json'
$administrators = '*S-1-5-32-544'
$system = '*S-1-5-18'

function Invoke-Checked([string] $Program, [string[]] $Arguments) {
    $output = & $Program @Arguments
    if ($LASTEXITCODE -ne 0) { throw "$Program $($Arguments -join ' ') failed: $output" }
}

if (-not $Uninstall -and -not (Test-Path -LiteralPath (Join-Path $PSScriptRoot 'hrvstream.exe'))) {
    throw 'hrvstream.exe is not beside this script. Run the copy in the folder of a win-x64 build.'
}

$service = Get-Service -Name $name -ErrorAction SilentlyContinue
if ($service) { Stop-Service -Name $name }

if ($Uninstall) {
    if ($service) { Invoke-Checked sc.exe @('delete', $name) }
    if ([Diagnostics.EventLog]::SourceExists($name)) { [Diagnostics.EventLog]::DeleteEventSource($name) }
    Write-Output "The service is removed. $programs and $data are kept."
    return
}

New-Item -ItemType Directory -Force -Path $programs, $data | Out-Null
if ($PSScriptRoot -ne $programs) {
    Get-ChildItem -LiteralPath $PSScriptRoot | Where-Object Name -ne 'appsettings.json' | Copy-Item -Destination $programs -Recurse -Force
}
if (-not (Test-Path -LiteralPath $settings)) {
    Copy-Item -LiteralPath (Join-Path $PSScriptRoot 'appsettings.json') -Destination $settings
}

# Only an administrator may create an event source, so the service cannot do it for itself.
if (-not [Diagnostics.EventLog]::SourceExists($name)) { [Diagnostics.EventLog]::CreateEventSource($name, 'Application') }

if (-not $service) {
    $command = '"{0}" serve --config "{1}"' -f (Join-Path $programs 'hrvstream.exe'), $settings
    New-Service -Name $name -BinaryPathName $command -StartupType Automatic -Description 'Heart rhythm analysis of live RR intervals.' | Out-Null
}

# A virtual account has no password and no rights but those given below.
Invoke-Checked sc.exe @('config', $name, 'obj=', $account)
Invoke-Checked sc.exe @('failure', $name, 'reset=', '86400', 'actions=', 'restart/2000/restart/10000/restart/60000')
Invoke-Checked sc.exe @('failureflag', $name, '1')

# By default every user can read these folders, and they hold patients' beats and accounts' hashes.
Invoke-Checked icacls.exe @($data, '/setowner', $administrators)
Invoke-Checked icacls.exe @($data, '/inheritance:r', '/grant:r', "${administrators}:(OI)(CI)F", "${system}:(OI)(CI)F", "${account}:(OI)(CI)M")
Invoke-Checked icacls.exe @($settings, '/inheritance:r', '/grant:r', "${administrators}:F", "${system}:F", "${account}:R")

Start-Service -Name $name
Write-Output "$name is running. Its settings are in $settings, and its log is the Application event log."

-- The health of a Permission, PermissionUser, PermissionModule or PermissionRule. It uses no library, since Argo CD opens none by default.
local status = obj.status or {}
if status.observedGeneration == nil or status.observedGeneration ~= obj.metadata.generation then
  return { status = "Progressing", message = "Waiting for folio-perms to see this version" }
end

local ready, stalled, warnings = nil, false, nil
for _, condition in ipairs(status.conditions or {}) do
  if condition.type == "Ready" then
    ready = condition
  elseif condition.type == "Stalled" then
    stalled = condition.status == "True"
  elseif condition.status == "True" and condition.message ~= nil then
    warnings = (warnings and warnings .. "; " or "") .. condition.message
  end
end

if ready == nil then
  return { status = "Progressing", message = "Waiting for folio-perms to report" }
elseif ready.status == "True" then
  -- A name that is missing may come in a later wave, and a violation is for people to mend, so neither may fail or block a sync.
  return { status = "Healthy", message = warnings or ready.message }
end
return { status = stalled and "Degraded" or "Progressing", message = ready.message }

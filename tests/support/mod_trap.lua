-- While the file `trap` holds a text, the first message with that text and all later ones from its sender are dropped.
local folder, caught = module:get_option_string("trap_folder"), nil

module:hook("pre-message/bare", function(event)
	local file = io.open(folder .. "/trap")
	local text, body = file and file:read("*a") or "", event.stanza:get_child_text("body") or ""
	if file then file:close() end
	if text == "" then
		caught = nil
	elseif not caught and body:find(text, 1, true) then
		caught = event.origin.username
		io.open(folder .. "/sprung", "w"):close()
	end
	return event.origin.username == caught or nil
end)

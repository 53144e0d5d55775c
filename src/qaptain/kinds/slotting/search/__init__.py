"""The search for a slotting that will also suit orders that have not come yet."""

lagcont_folder(common)
